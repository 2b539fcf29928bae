"""Network design: what to build, with a proof that nothing is better."""
