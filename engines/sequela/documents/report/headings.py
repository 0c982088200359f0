"""The report's fixed headings, to which its checklist refers, and the mark of what its author must add."""

import re

BRIEF, PROBLEM, METHODS, RESULTS = "Brief", "Decision problem", "Methods", "Results"
UNCERTAINTY, VALIDATION, LIMITATIONS = "Uncertainty", "Validation", "Limitations"
FURTHER, ASSUMED, PUBLISHED = "Further tables and figures", "Assumed inputs", "Published and derived inputs"
SPREADS, CHECKLIST = "Distributions", "CHEERS 2022 checklist"
TO_WRITE = re.compile(r"(\[To write: [^\]]*\])")


def to_write(what: str) -> str:
    return f"[To write: {what}]"
