"""Reads an input that is a table, such as a life table or a population, from a file in any layout."""
