"""Compiled loops over arrays, and the way in which they are compiled."""
