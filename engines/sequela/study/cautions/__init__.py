"""Finds where a study may not mean what its author thinks, for any model."""
