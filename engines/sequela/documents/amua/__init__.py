"""Opens a model that was saved by Amua 0.3, as a user's own model."""
