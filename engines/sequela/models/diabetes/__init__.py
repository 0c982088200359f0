"""The diabetes models, and the risk equations that they share."""
