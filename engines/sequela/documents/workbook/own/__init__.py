"""The sheets that hold a user's own model. Its named numbers are on the ordinary sheets of inputs."""
