"""Workbooks in and out, and the recovery of unsaved work."""
