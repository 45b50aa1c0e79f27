"""Generating units and the risk that they cannot carry the load."""
