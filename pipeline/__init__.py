"""From the files in the inbox to the results in the warehouse."""
