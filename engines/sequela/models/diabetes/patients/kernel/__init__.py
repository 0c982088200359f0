"""The compiled yearly cycle. It holds no coefficient: those come to it as a `Plan`."""
