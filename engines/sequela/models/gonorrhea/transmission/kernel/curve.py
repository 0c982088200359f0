"""The shape of screening and reporting over time. It is plain Python, so that drawing it needs no compiler."""


def bezier(start: float, first: float, second: float, end: float, time: float) -> float:
    """The cubic Bézier curve through four evenly spaced points (appendix section 5.1.2), at a time from 0 to 1.

    `first` and `second` are the shares of the remaining way to `end` that the two inner points cover.
    """
    early = start + (end - start) * first
    late = early + (end - early) * second
    early_control = (-5 * start + 18 * early - 9 * late + 2 * end) / 6
    late_control = (2 * start - 9 * early + 18 * late - 5 * end) / 6
    rest = 1 - time
    return rest**3 * start + 3 * rest * time * (rest * early_control + time * late_control) + time**3 * end
