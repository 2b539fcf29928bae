"""The solver over a tree decomposition, for undirected questions without a bound.

Each subtree has a table of the ways in which its edges can join its boundary, and two tables are joined pair
by pair. A sweep is the tree in which one side of every join is a single edge. Where a network branches, a
tree needs a far narrower boundary. `docs/methods/tree.md` explains the method.

    leaves     a leaf for each part          layout      the tree for the kernel
    search     a cheap tree over the leaves  passes      up from the leaves, and down from the root
    solver     for a set of terminals        sites       for all sites of one source
"""
