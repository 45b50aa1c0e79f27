"""Thermal and voltage limits: how much load a network can carry in an outage, and which load is shed."""
