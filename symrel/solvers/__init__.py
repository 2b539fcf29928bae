"""The exact methods, a module each. Each has a function `prepare`, which is a `Solver`."""
