"""More than yes or no: the size of a loss, how a network falls apart, and the Tutte polynomial."""
