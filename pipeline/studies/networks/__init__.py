"""The network study: every network, as given and under each scenario that touches it."""
