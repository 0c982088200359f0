"""What all pages of the editor are made of."""
