"""Simplicial, Rips, cubical and alpha complexes, behind the one interface of `space.py`."""
