from itertools import combinations, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sequela.results.frontier import Increment, Status, best_strategies, frontier
from sequela.results.wording import icer_text

POINTS = st.lists(st.tuples(st.integers(-6, 6), st.integers(-6, 6)), min_size=1, max_size=7)


def standings(points):
    costs, effects = zip(*points, strict=True)
    return [(standing.status, standing.icer) for standing in frontier(costs, effects)]


def by_definition(point, points):
    cost, effect = point
    if any(other != point and other[0] <= cost and other[1] >= effect for other in points):
        return Status.DOMINATED
    for (cost_a, effect_a), (cost_b, effect_b) in combinations(sorted(points, key=lambda each: each[1]), 2):
        mix_is_cheaper = (cost_b - cost_a) * (effect - effect_a) < (cost - cost_a) * (effect_b - effect_a)
        if effect_a < effect < effect_b and mix_is_cheaper:
            return Status.EXTENDEDLY_DOMINATED
    return Status.FRONTIER


@settings(max_examples=300)
@given(POINTS)
def test_statuses_follow_their_definitions(points):
    assert [status for status, _ in standings(points)] == [by_definition(point, points) for point in points]


def test_the_order_of_strategies_does_not_matter():
    expected = {
        (0, 0): (Status.FRONTIER, None),
        (100, 1): (Status.EXTENDEDLY_DOMINATED, None),
        (150, 3): (Status.FRONTIER, 50),
        (200, 2): (Status.DOMINATED, None),
        (550, 5): (Status.FRONTIER, 200),
    }
    for order in permutations(expected):
        assert standings(order) == [expected[point] for point in order]


def test_a_rounding_error_is_a_tie_and_not_a_ratio():
    assert standings([(60000.0, 11.0), (60000.0 + 1e-11, 11.0 + 2e-15)]) == [(Status.FRONTIER, None)] * 2
    assert best_strategies([60000.0, 60000.0 + 1e-11], [11.0, 11.0], 1e5) == [0, 1]


@pytest.mark.parametrize(
    ("cost", "effect", "text"),
    [
        (100, 0.01, "$10,000"),
        (-100, 0.01, "Dominant"),
        (100, -0.01, "Dominated"),
        (100, 0, "Dominated"),
        (-100, -0.01, "Saves $10,000 per QALY lost"),
        (0, 0, "No difference"),
    ],
)
def test_a_misleading_ratio_is_put_in_words(cost, effect, text):
    assert icer_text(Increment(cost, effect)) == text
