"""The compiled core: it moves cohorts through the states, and knows nothing of inputs or their keys."""
