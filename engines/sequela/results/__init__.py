"""What a run gives back, in one shape for every model."""
