"""What is different: since the last report, and in this month."""
