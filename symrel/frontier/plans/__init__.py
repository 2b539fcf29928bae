"""How a sweep decides a criterion: a module for each member of `model.criteria.States`.

Each has a function `plan`, which chooses an order and returns a `SweepPlan` that can build the diagrams.
`pendants` has the orders that several of them share.
"""
