"""Homology and pages over the integers, at one degree: cancel the unit entries, and give the small rest to FLINT."""
