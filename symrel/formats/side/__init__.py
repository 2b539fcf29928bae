"""Tables that add to a network: its vertices, its shared risks, its demands, and further links."""
