"""Persistence merged from the pieces of a cover, in parallel."""
