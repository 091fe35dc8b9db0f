"""The compiled loops of the spaces that do not list their cells."""
