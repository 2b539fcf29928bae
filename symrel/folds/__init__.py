"""From a structure to its numbers. The sweep, the tree and the families all take this way.

A *structure* is a sum of products over the parts, and has no arithmetic. A kind of *numbers* is an
arithmetic, and knows no structure. A *fold* takes the one through the other.

    structure, diagram   what a structure offers; the decision diagram
    numbers, counters    the kinds of numbers; the same with counters
    evaluate             the fold that suits a ring, for a verdict or a distribution
    effects              the effect of every part, from a pass forward and one back
    recording            a structure written down, for a fold of many passes
    terms, residues      exact values from their residues, which the `passes` find
"""
