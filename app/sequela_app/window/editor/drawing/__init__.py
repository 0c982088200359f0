"""The tree, the states and their matrix, and the form of the selected node."""
