# The pairs of states of one join, as they are handed out in batches.

from symrel.kernel.folds.vectors cimport Indices

from symrel.kernel.buffer cimport Buffer, Hash, Word, Words
from symrel.kernel.table cimport Table
from symrel.kernel.tree.states cimport Leaving, State

# A state of a child, at the positions of the union of both boundaries.
ctypedef struct Row:
    State state
    Word shared  # what both children must agree on: their common needed parts, and the colours of lost sites
    Py_ssize_t index

# Rows of the larger child that follow one another, each to be paired with one row of the smaller.
ctypedef struct Strip:
    Row* rows
    Row* partner
    int count, offset

ctypedef struct Batch:
    Leaving leaving
    Table* table
    Strip* strips
    int strip_count, tasks, count
    State* keys
    Hash* codes
    Words merged  # for each pair: the labels before any vertex leaves,
    Indices larger, smaller, targets  # the index of each child's state, and of the result
    Indices rises  # and the components that end, where those are counted

ctypedef Buffer* Buffers
ctypedef Row* Rows
ctypedef Strip* Strips
ctypedef State* Keys
ctypedef Hash* Codes
ctypedef Batch* Batches
