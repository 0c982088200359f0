"""Turns a strategy's inputs into the plan that the kernel follows."""
