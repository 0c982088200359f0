import numpy as np

import sequela


def test_the_reported_error_is_the_spread_between_seeds_although_each_seed_fits_its_own_multipliers():
    study = sequela.load("diabetes-patients").without_strategy("DPP-4 inhibitor")
    gains = [list(study.with_values({"simulation.seed": seed}).run().increments.values())[1:] for seed in range(16)]
    for of_a_drug in zip(*gains, strict=True):
        spread = np.std([gain.effect for gain in of_a_drug], ddof=1)
        # Sixteen seeds give a spread to within about 40%.
        assert 0.6 < spread / np.mean([gain.effect_error for gain in of_a_drug]) < 1.5
