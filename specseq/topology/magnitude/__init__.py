"""The magnitude-path spectral sequence of a directed graph."""
