"""Draws the figures of `sequela.results.figures`."""
