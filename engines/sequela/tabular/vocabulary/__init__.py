"""How US sources write labels and units: NCHS, WONDER, Census, BLS, FRED, AtlasPlus, NHANES and REDCap."""
