"""Where a sheet's printed pages break, so that no chart is cut in two."""

from collections.abc import Mapping, Sequence

# Inside the margins of an upright page, and a little short, so that it holds for both Letter and A4.
_PAGE_WIDTH_POINTS, _PAGE_HEIGHT_POINTS = 511, 660


def page_breaks(heights: Sequence[float], width: float, chart_rows: Mapping[int, int]) -> list[int]:
    """The rows that begin a page. Sizes are in points, and `chart_rows` has each chart's length by its first row."""
    room = _PAGE_HEIGHT_POINTS * max(1, width / _PAGE_WIDTH_POINTS)  # a wide sheet is shrunk to fit
    breaks, used = [], 0.0
    for row, height in enumerate(heights):
        if used and used + sum(heights[row : row + chart_rows.get(row, 1)]) > room:
            breaks.append(row)
            used = 0
        used += height
    return breaks
