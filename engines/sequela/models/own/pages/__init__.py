"""What the results show of a user's own model: its structure, its workings and its checks."""
