"""The order of the steps, the Prefect flows and the command line."""
