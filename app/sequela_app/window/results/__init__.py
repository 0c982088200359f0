"""The right half of the window: results that follow each edit."""
