"""The ages, years and groups that every part of the model shares."""

import numpy as np

FIRST_YEAR = 1990
YOUNGEST, OLDEST = 20, 99
AGE_COUNT = OLDEST - YOUNGEST + 1
AGES = np.arange(YOUNGEST, OLDEST + 1)

SEXES = ("male", "female")
SEX_LABELS = ("Men", "Women", "All adults")
BOTH_SEXES = 2
STATES = ("undiagnosed", "diagnosed")

AGE_GROUPS = ("20-34", "35-49", "50-64", "65+")
GROUP_EDGES = (20, 35, 50, 65, 100)
MORTALITY_EDGES = (20, 50, 65, 100)
