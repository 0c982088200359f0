"""One package for each model, and what models share."""
