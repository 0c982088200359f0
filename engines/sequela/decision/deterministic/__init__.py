"""Analyses that set inputs to chosen values."""
