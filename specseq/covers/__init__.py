"""Covers of a space, their nerves, and partitions that make them."""
