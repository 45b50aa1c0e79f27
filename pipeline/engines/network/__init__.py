"""Reliability of any network of components, radial or meshed. The entry point is `solution.solve`."""
