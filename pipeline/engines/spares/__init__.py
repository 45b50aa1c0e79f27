"""Spare stocks: how many to hold, what a shortage costs and how firm the answer is."""
