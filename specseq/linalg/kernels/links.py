"""The compiled reduction of columns that have at most two entries, such as the edges of a graph, by union-find.

Such a column is called a *link*. The link a x + b y says that row x is -b/a times row y. So modulo the links so far,
the rows fall into trees, and each row is a multiple of the root of its tree, which is its eldest row. *Node* i + 1
stands for the row at position i. Node 0 stands for zero, and is the missing end of a link with fewer than two entries.
No column may store a zero.

On a large matrix the time goes to waiting for memory. So what is read together lies together, in two flat tables:

    links    Four numbers for each link, in the order of the reduction: a node and its coefficient, and again.
    nodes    Two numbers for each node: its parent, and its weight. A node is its weight times its parent, and a root
             is its own parent.

Both have the type of the coefficients: int32, or over Q any Python object. Either can hold a node too. The caller makes
them, since NumPy asks the system for large pages, which are quicker to reach at random, and compiled code does not.
"""

from __future__ import annotations

from ...base.arrays import Arithmetic, Indices, Offsets, Values, WritableValues
from ...base.jit import kernel, prefetch, step
from .arithmetic import Scalar, as_scalar, inverse, multiply_add, negative

_ENTRIES_AHEAD = 32
_LINKS_AHEAD = 8


@kernel
def gather_links(
    indptr: Offsets,
    indices: Indices,
    data: Values,
    row_position: Indices,
    column_position: Indices,
    rows_are_links: bool,
    links: WritableValues,
) -> bool:
    """Copy the columns of a matrix into `links`, which must be zero. Return False if one has more than two entries.

    The two positions give the place of each row and column in its order, or -1 for one that is left out. With
    `rows_are_links` the transpose is copied. Either way the matrix is read once, in the order of memory.
    """
    last_entry = len(indices) - 1
    for column in range(len(column_position)):
        for entry in range(indptr[column], indptr[column + 1]):
            prefetch(row_position, indices[min(entry + 2 * _ENTRIES_AHEAD, last_entry)])
            if rows_are_links:
                prefetch(links, 4 * row_position[indices[min(entry + _ENTRIES_AHEAD, last_entry)]])
                link = row_position[indices[entry]]
                position = column_position[column]
            else:
                prefetch(links, 4 * column_position[min(column + _ENTRIES_AHEAD, len(column_position) - 1)])
                link = column_position[column]
                position = row_position[indices[entry]]
            if link >= 0 and position >= 0:
                place = 4 * int(link)
                if links[place] != 0:
                    place += 2
                if links[place] != 0:
                    return False
                links[place] = int(position) + 1
                links[place + 1] = data[entry]
    return True


@step
def _root(nodes: WritableValues, node: int, value: Scalar, k: Arithmetic) -> tuple[int, Scalar]:
    """Rewrite value * node as a multiple of its root, halving the path on the way. Return the root and the multiple."""
    while nodes[2 * node] != node:
        parent = nodes[2 * node]
        grandparent = nodes[2 * parent]
        if grandparent != parent:
            nodes[2 * node] = grandparent
            nodes[2 * node + 1] = multiply_add(nodes[2 * node + 1], nodes[2 * parent + 1], 0, k)
        value = multiply_add(value, nodes[2 * node + 1], 0, k)
        node = grandparent
    return node, value


@kernel
def reduce_links(links: WritableValues, nodes: WritableValues, k: Arithmetic) -> None:
    """Reduce the links in order, and in place. `nodes` is room to work in.

    A link that reduces to zero gets 0 as its first node. Any other becomes its pivot, which is the younger of the two
    roots that it joins, plus a multiple of the elder.

    The loop keeps true that the roots are node 0 and the nodes that are not yet a pivot.
    """
    for node in range(len(nodes) // 2):
        nodes[2 * node] = node
    zero = as_scalar(0, k)

    for link in range(0, len(links), 4):
        if link + 8 * _LINKS_AHEAD < len(links):
            # Send for the nodes of a later link, and for the parents of those of a nearer one.
            for end in (link, link + 2):
                prefetch(nodes, 2 * links[end + 8 * _LINKS_AHEAD])
                prefetch(nodes, 2 * nodes[2 * links[end + 4 * _LINKS_AHEAD]])

        # Adding `zero` gives a coefficient its type, so that `_root` is compiled only once.
        younger, younger_value = _root(nodes, links[link], links[link + 1] + zero, k)
        elder, elder_value = _root(nodes, links[link + 2], links[link + 3] + zero, k)
        if younger < elder:
            younger, elder = elder, younger
            younger_value, elder_value = elder_value, younger_value
        elif younger == elder:  # the link closes a loop, and what is left of it says that the whole tree is zero
            younger_value = multiply_add(elder_value, 1, younger_value, k)
            elder = 0

        if younger == 0 or younger_value == 0:
            links[link] = 0
            continue
        factor = multiply_add(elder_value, inverse(younger_value, k), 0, k)
        nodes[2 * younger] = elder
        nodes[2 * younger + 1] = negative(factor, k)
        links[link] = younger
        links[link + 1] = 1
        links[link + 2] = elder
        links[link + 3] = factor
