"""A study, its strategies and its file."""
