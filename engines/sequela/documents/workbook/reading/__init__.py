"""Finds a study in sheets that people have edited. Everything is found by heading and key, never by position."""
