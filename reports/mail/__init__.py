"""The report as a message, its way to the server, and the log of what was sent."""
