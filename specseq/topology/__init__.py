"""Relative, extended and local homology, Leray's sequence, towers and sheaves."""
