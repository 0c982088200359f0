"""What each state and event costs, and what a year in it is worth."""
