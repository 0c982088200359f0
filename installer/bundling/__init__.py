"""Builds the self-contained bundle, its archive and the Windows installer."""
