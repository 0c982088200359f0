"""The open study. `draft` holds its entries, `session` their history, and `workbench` is what a page may ask for."""
