"""The model's results as pages of words, tables and figures."""
