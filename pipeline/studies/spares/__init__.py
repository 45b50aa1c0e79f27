"""The spares study: from `spare_families` and the records to what to hold, buy and order."""
