"""The one table of costs: the seconds that each solver's steps take on a common machine.

A solver counts its steps and multiplies by these rates. They decide the method and what `plan` expects,
and never change a result. `benchmarks/fit_costs.py` fits them.
"""

# What a call spends before it solves: on its input, on the reductions, and on planning.
CALL_START = 3.7e-4
CALL_PER_EDGE = 8.9e-5

# Planning, for each edge. A method that is quicker than this is taken without a look at the others.
PLANNING_PER_EDGE = 2e-4
WORTH_SPLITTING = 200  # a piece that takes this many times its planning is also planned split on a part
WORTH_STORING = 0.05  # a model stores a diagram that takes no longer, whatever other method applies
EXPECTED_REUSES = 10

# One sum or product in Python.
FLOAT_OPERATION = 2e-7
OPAQUE_OPERATION = 1e-6
ARRAY_OPERATION = 1.4e-6
ARRAY_PER_POINT = 2e-9
MULTIPRECISION_OPERATION = 6e-6
FRACTION_OPERATION = 6e-7
FRACTION_PER_BIT = 1e-9
FRACTION_PER_SQUARED_BIT = 4e-14
PRODUCTS_IN_A_GCD = 20  # of long integers
POLYNOMIAL_OPERATION = 4e-6
POLYNOMIAL_PER_ROW = 1e-6
POLYNOMIAL_PER_BIT = 2e-10
TAPED_OPERATION = 2e-6  # recorded, and run backward for the gradient

# The sweep in floats, on one core: its steps, its states, and each prefix of the search for an order.
SWEEP_START = 4.5e-5
SWEEP_PER_STEP = 6.2e-6
SWEEP_PER_STEP_ENTRY = 2.7e-8
SWEEP_PER_PARTITION = 5.9e-8
SWEEP_PER_NONCROSSING = 6e-9
SWEEP_PER_DISTANCE_STATE = 5.5e-8
SWEEP_PER_DISTANCE_BYTE = 6.9e-10
SWEEP_PER_CONJUNCTION_STATE = 5.7e-8
JUDGED_STATE = 5e-5  # by a criterion's definition, in Python
BEAM_PER_EDGE = 6e-7

# The logarithm of a number of states, as coefficients of the features that frontier/ordering/ finds.
PARTITIONS_MODEL = (0.201, 0.269, 0.742, 0.115, 0.106, 0.44, 0.028)
VERTICES_MODEL = (0.807, 0.14, -0.185, -0.121, 0.058, 0.069, -0.157)
DISTANCES_MODEL = (1.855, 0.081, 0.482, 0.586, 0.454, 0.1, 0.243, 0.389, 0.703)
# With real lengths few paths are equally long, so fewer states merge than a dry run expects.
# For a model (a, b), a forecast of s > a states is multiplied by up to (s / a)^b.
LENGTHS_MODEL = (29647.085, 0.458)
CONJUNCTION_MODEL = (-1.032, 0.566, 0.703, 0.546, 0.917)
PILOT_TRUST = 0.7  # the share of a pilot run's surprise, as a logarithm, that carries over to the real sweep

# The sweep in other rings, and its gradient, as multiples of one sweep in floats.
SWEEP_IN_RESIDUES = 2.9  # to store the diagram, and to schedule it
SWEEP_PER_RESIDUE = 5.7e-3
SWEEP_IN_SPARSE_POLYNOMIALS = 3000
SWEEP_IN_OTHER_RINGS = 30
SWEEP_GRADIENT = 5

# A pass forward over a stored structure, besides its arithmetic.
FOLD_PER_LAYER = 4e-6
FOLD_PER_NODE = 6e-9

# The fold of a structure in Python, for each node: a fraction or a polynomial, its rows, and its bits.
FOLD_PER_FRACTION = 1e-7
FOLD_PER_POLYNOMIAL = 4e-6
FOLD_PER_ROW = 1.5e-7
FOLD_PER_BIT = 2e-11

# The same by residues. A value is the diagram's at one point, modulo one prime.
RESIDUE_START = 1e-4
RESIDUE_SCHEDULING = 5e-9  # for each node
RESIDUE_PER_PRIME = 1e-5
RESIDUE_PER_VALUE = 2e-7
RESIDUE_PER_NODE = 1.2e-10  # and value
RESIDUE_PER_STEP = 4e-10  # and value, in a structure that has no program
RESIDUE_PER_PRODUCT = 2e-9  # of two residues, outside the passes
RESIDUE_PER_COEFFICIENT = 4e-6
VALUES_PER_SERIES_BLOCK = 5  # a step on eight coefficients takes as long as one on this many values
SERIES_PER_TERM = 1.5  # and each product in it as long as this many such steps

# The job that the first search for a sweep's order is sized for, and the job that is worth a second search.
SWEEP_FIRST_LOOK = 0.8
SWEEP_SECOND_LOOK = 3.2

# The solver over a tree decomposition: its search, one pass up in floats, and other passes as multiples.
TREE_ORDER_PER_LEAF = 8e-6
TREE_PER_ROTATION = 4e-7
TREE_START = 4e-4
TREE_PER_LEAF = 4e-5
TREE_PER_PAIR = 5.6e-8
TREE_SHARE_OF_PARTS = 0.15  # in the subtree of a typical pair, which decides the size of exact numbers
TREE_GRADIENT = 8
TREE_ALL_SITES = 4

# A distribution: one multiply-add on one count, and what it costs to guess which vertices are lost.
FOLD_PER_COUNT = 1.5e-9
STATES_PER_GUESS = 1.33  # a factor for each vertex of the frontier
PAIRS_WITH_GUESSES = 4

# One site of `supply` by itself: its plan, and certain bounds that close.
SITE_START = 6e-4
SITE_PER_EDGE = 4e-5
SITE_BY_BOUNDS = 0.2

# The compiled recurrences over sets of vertices.
DENSE_START = 4e-4
DENSE_PER_EDGE = 8.6e-6
LAYERS_PER_STORED_STATE = 7.4e-8
LAYERS_PER_FAILING_CLASS = 1.5e-8
LAYERS_PER_TRANSITION = 6e-10
LAYERS_PER_BINOMIAL_TRANSITION = 8.8e-8
LAYERS_PER_FINISHED_STATE = 7.5e-9
LAYERS_PER_SCANNED_ITEM = 2.4e-9
COMPONENTS_PER_PAIR_OF_SETS = 8e-10
COMPONENTS_PER_SET = 2.6e-8

# More terminals of a complete graph, by the bound and then from three terminals on: the seconds to list the
# terms, their weight, and the power of the number of inner vertices in their cost.
FAR_PAIRS = {
    2: ((1e-3, 3, 0), (1e-3, 8, 0), (3e-3, 20, 0), (0.02, 53, 0), (0.2, 151, 0), (7, 470, 0)),
    3: ((1e-3, 4, 2), (8e-3, 2, 4), (0.1, 10, 6), (4, 600, 9)),
}
WIDE_OPERATION = 6e-7

# The closed forms, and the recognition of a rooted directed path graph.
CLOSED_FORM_START = 1.9e-4
CLIQUE_TREE_START = 1.1e-4
CLIQUE_TREE_PER_VERTEX = 5.1e-5
CLIQUE_TREE_PER_PAIR = 5.3e-8
CLIQUE_TREE_PER_EDGE = 8.1e-7

# The search over short paths: one job, and each arc that it looks at. Then two steps in Python.
SEARCH_JOB = 2e-4
SEARCH_ARC = 5e-9
PATH_STEP = 5e-6
SERIES_STEP = 2e-7

# The proof of a family's recurrence, for each node of its cell and each unit of its order. These are low.
FAMILY_PER_NODE = 1.5e-6
FAMILY_PER_BIT = 4e-11
