"""Tries a built bundle as its users will run it."""
