"""Runs a strategy: gathers the inputs of the kernel, calls it, and names what it gives back."""
