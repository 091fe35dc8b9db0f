"""A finite group that acts on a space: the group, its action on the cells, its resolution, and Borel's sequence."""
