"""The six-pack of a pair (X, A) by a tree of merges: from the pieces to a model of A → X, and on to six matrices."""
