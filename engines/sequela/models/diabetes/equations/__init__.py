"""Published risk equations that several diabetes models use."""
