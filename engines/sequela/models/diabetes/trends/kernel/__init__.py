"""The compiled loops: one year's transitions, the likelihood with its gradient, and the counts that are reported."""
