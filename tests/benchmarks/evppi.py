"""How near each method of EVPPI comes to the truth.

The cases have a known expected net benefit given their inputs. The score is the root mean squared error of the EVPPI
as a share of the EVPI. Every method gets the same draws.
"""

from itertools import product

import numpy as np

from sequela.decision.probabilistic.regression import by_blocks, by_lines, by_splines

SHARES_EXPLAINED, MEAN_BENEFITS, DRAWS, REPEATS = (0.05, 0.4), (0.1, 0.6), (500, 2000), 25
random = np.random.default_rng(1)


def normal(*shape):
    return random.standard_normal(shape)


def skewed(*shape):
    return np.exp(normal(*shape) / 2)


def uniform(*shape):
    return random.uniform(-1.7, 1.7, shape)


CASES = {
    "No effect": (normal, 1, lambda a: 0 * a),
    "Linear": (normal, 1, lambda a: a),
    "Linear, skewed": (skewed, 1, lambda a: a),
    "Logarithm": (skewed, 1, np.log),
    "Reciprocal": (skewed, 1, lambda a: 1 / (1 + a)),
    "Slightly curved": (normal, 1, lambda a: a + 0.15 * a**2),
    "Square": (normal, 1, np.square),
    "Kink": (uniform, 1, lambda a: np.maximum(a, 0)),
    "No effect of two": (normal, 2, lambda a, b: 0 * a),
    "Sum": (normal, 2, lambda a, b: a + b / 2),
    "Product": (skewed, 2, np.multiply),
    "Ratio": (skewed, 2, lambda a, b: a / (1 + b)),
    "Exponential and linear": (normal, 2, lambda a, b: np.exp(0.3 * a) - 0.3 * b),
    "Three inputs": (skewed, 3, lambda a, b, c: a * b - np.sqrt(c)),
}


def value(benefit):
    return np.maximum(benefit, 0).mean() - max(benefit.mean(), 0)


def errors(inputs, expected, share):
    benefit = expected + np.sqrt(1 - share) * normal(len(inputs))
    outcomes = benefit[:, np.newaxis]
    blocks = by_blocks(inputs[:, 0], outcomes, 50) if inputs.shape[1] == 1 else np.full(1, np.nan)
    fits = [by_splines(inputs, outcomes), by_lines(inputs, outcomes), blocks]
    return [(value(fit) - value(expected)) / value(benefit) for fit in fits]


def score(draw, count, shape):
    many = shape(*draw(count, 200_000))
    center, spread, scores = many.mean(), many.std() or 1, []
    for share, mean, draws in product(SHARES_EXPLAINED, MEAN_BENEFITS, DRAWS):
        samples = (draw(draws, count) for _ in range(REPEATS))
        found = [errors(each, mean + np.sqrt(share) * (shape(*each.T) - center) / spread, share) for each in samples]
        scores.append(np.sqrt(np.mean(np.square(found), axis=0)))
    return np.mean(scores, axis=0)


def main():
    print(f"{'':24}{'Splines':>9}{'Linear':>9}{'Blocks':>9}")
    rows = {name: score(*case) for name, case in CASES.items()}
    of_one = [row for name, row in rows.items() if CASES[name][1] == 1]
    rows |= {"Mean": np.mean(list(rows.values()), axis=0), "Mean for one input": np.mean(of_one, axis=0)}
    for name, row in rows.items():
        print(f"{name:24}" + "".join(f"{each:9.1%}" for each in row if np.isfinite(each)))


if __name__ == "__main__":
    main()
