"""Works formulas out on arrays whose axes are the cycle, the time in a state, and the case."""
