"""What `supply` and `pairwise` share: demands that are answered one by one, and their expected loss."""
