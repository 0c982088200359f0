"""Workbooks and the Word report, and opening or saving a study by its name. It knows no model."""
