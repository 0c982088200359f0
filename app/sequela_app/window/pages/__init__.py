"""Pages of findings, and of the long work that gives them."""
