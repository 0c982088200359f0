"""How large a model may be. Each is far above real use, and keeps a damaged file from exhausting the computer."""

NODES = 20_000
NODES_WITH_SUBTREES = 200_000
"""Counting a reused subtree once for each use."""
STATES = 1_000
NAMES = 5_000
OUTCOMES = 100
DEPTH = 100
"""Of a tree, with the subtrees that it uses."""
CYCLES = 40_000
CYCLES_WITH_STATE_CLOCK = 3_000
NUMBERS_IN_A_RUN = 40_000_000
"""Cycles times the moves of a cycle."""
TABLE_CELLS = 200_000
FORMULA_CHARACTERS = 8_192
FORMULA_NESTING = 64
NAME_CHARACTERS = 100
CHAIN_OF_NAMES = 100
"""Named formulas, each of which uses the next."""
POLICIES = 64
