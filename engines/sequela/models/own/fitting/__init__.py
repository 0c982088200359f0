"""Fits survival curves to a user's follow-up data."""
