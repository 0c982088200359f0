"""The left half of the window: editors generated from the declarations."""
