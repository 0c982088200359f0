"""The diagrams and charts that are shown beside the inputs."""
