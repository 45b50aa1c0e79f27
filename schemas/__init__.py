"""Every table, view and setting, declared once."""
