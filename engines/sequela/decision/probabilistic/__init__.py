"""Analyses that draw inputs at random."""
