# A tree while it is searched for: the boundary of each subtree, and what it is expected to cost.

cdef enum:
    MOST_VARIABLES = 48  # on a boundary
    MOST_NEIGHBOURS = MOST_VARIABLES - 2  # of a variable, when it is eliminated

ctypedef struct Subtree:
    int left, right  # -1 in a leaf
    int size, vertices  # the variables on the boundary, and the vertices among them
    int terminals  # those that have left the boundary
    bint simple  # it acts like one edge, so it is never taken apart
    double most  # the product of the numbers of states of the simple subtrees in it
    double states, pairs  # expected, in its table and in its join
    int[2 * MOST_VARIABLES + 1] boundary

ctypedef struct Variable:
    int is_vertex, is_terminal
    int holders  # while a tree is built: the subtrees that hold it
    int turn  # its place in the order of elimination
    unsigned long long stamp
    double factor  # by which a needed part multiplies the states

ctypedef int[MOST_NEIGHBOURS] Neighbours
ctypedef Subtree* Subtrees
ctypedef Variable* Variables
ctypedef double[2 * MOST_VARIABLES + 1] BySize
