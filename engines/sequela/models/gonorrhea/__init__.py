"""The burden of gonorrhea, and its transmission."""
