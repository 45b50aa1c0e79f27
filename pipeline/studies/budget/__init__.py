"""The best set of purchases and improvements that a sum can buy."""
