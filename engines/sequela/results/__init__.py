"""What a run gives back, as plain data in one shape for every model. It knows no study."""
