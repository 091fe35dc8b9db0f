"""Spaces that are made from other spaces, or from a partial order. Each is a listed simplicial complex."""
