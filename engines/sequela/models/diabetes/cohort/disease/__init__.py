"""Each year's probabilities of progression, events and death."""
