"""Vietoris-Rips complexes, which search their graph instead of listing their simplices.

A Rips complex is the *flag complex* of a graph: its simplices are the cliques, and each enters with its last edge.

    complex           what users call and hold
    distances         a graph from the distances that users pass
    rounding          the flaws that are forgiven in those
    point_cloud       a graph from points, found when it is needed
    space             the choice between listing the cliques and searching the graph
    flag_graph        the graph as the kernels read it
    flag_tour         an order of the vertices in which long work stays in the cache
    flag              numbered simplices, and the critical ones among them
    flag_reduction    the reduction of chains and cochains on numbered simplices
    flag_pairs        the barcode
    flag_model        the model, and the way between it and the simplices
"""
