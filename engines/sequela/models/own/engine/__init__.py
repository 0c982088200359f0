"""Runs a definition, for one case or for many at once."""
