"""The compiled loops of the linear algebra. The same functions serve every field.

They share these conventions:

    indptr, indices, data   A sparse matrix, by columns. The entries of column j are numbered from indptr[j] up to
                            indptr[j + 1], and `indices` holds the row of each entry and `data` its coefficient.
    starts, rows, values    The same three arrays, for a matrix that the kernel writes. `used` counts its entries.
    pivot                   The last row in which a column is not zero, or -1 for a column of zeros.
    k                       The field, as `arithmetic.py` describes it.

Calls and tuples of arrays cost time in an innermost loop, so a kernel keeps its arrays in variables of its own.
"""
