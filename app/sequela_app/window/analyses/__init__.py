"""The analyses' pages. Each is built when it is first shown, and the arithmetic loads when it is first run."""
