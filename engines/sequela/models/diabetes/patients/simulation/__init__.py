"""Runs the kernel over the people, and makes an outcome of what it adds up."""
