"""Samplers and their diagnostics, for any model."""
