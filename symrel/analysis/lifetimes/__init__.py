"""`lifetime`: the laws by which parts fail for good, and the mean time until the network does."""
