"""The words by which a workbook is read back. They are part of its format, so none may ever change."""

FORMAT_VERSION = 2
VERSION_PROPERTY, EXAMPLE_PROPERTY = "Sequela format", "Sequela example"

INPUT, KEY, VALUE, PRICE_YEAR = "Input", "Key", "Value", "Price year"
SOURCE = "Source of your value"
DISTRIBUTION, FIXED = "Distribution", "fixed"
SPREADS = {
    "standard_error": "Standard error",
    "relative_error": "Relative error",
    "low": "95% low",
    "high": "95% high",
    "sample_size": "Sample size",
    "first": "Parameter 1",
    "second": "Parameter 2",
    "third": "Parameter 3",
}
UNCERTAINTY_STATUS, UNCERTAINTY_SOURCE = "Uncertainty status", "Uncertainty source"

TABLE_KEY, SEE_TABLE = "Table key", "See table"
SEE_STRATEGIES = "See Strategies"
"""As the value of `KEY@STRATEGY`, in a row that only gives the strategy a distribution of its own."""
STRATEGY, SCENARIO = "Strategy", "Scenario"
ORDER, COMPARATOR, CHANGED_KEY, NEW_VALUE = "Order", "Comparator", "Changed key", "New value"
NO_CHANGES = "(no changes)"
AUTHOR_NOTES = "Author's notes"
TITLE, NO_TITLE = "Study title", "(no title)"
EXAMPLE = "Began as"
DATA_ROW = "Row of "
RECORD_PART, RECORD_TEXT = "Record part", "Record text"
RESULTS_STAMP = "Results from Sequela"
"""A sheet holds no inputs if a cell near its top begins so, in a row that has no key."""

Owner = tuple[str, str]
"""Whose change something is: STRATEGY or SCENARIO, and its name."""
SHARED: Owner = ("", "")
