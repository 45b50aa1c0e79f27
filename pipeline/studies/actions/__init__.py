"""Purchases and improvements in one list, ranked by net benefit."""
