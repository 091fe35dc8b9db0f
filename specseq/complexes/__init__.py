"""Chain, filtered and double complexes, their maps and retracts: algebra, with no geometry."""
