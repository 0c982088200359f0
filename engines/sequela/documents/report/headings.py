"""The report's fixed headings, to which its checklist refers, and the mark of what its author must add."""

import re

SUMMARY, QUESTION, METHODS, RESULTS, DISCUSSION = "Summary", "Question", "Methods", "Results", "Discussion"
CHANGED, ASSUMED, PUBLISHED = "Changed inputs", "Assumed inputs", "Published and derived inputs"
SPREADS = "Distributions"
TO_WRITE = re.compile(r"(\[To write: [^\]]*\])")


def to_write(what: str) -> str:
    return f"[To write: {what}]"
