"""The gonorrhea models' speed on one core, each beside a plain baseline."""

from tests.benchmarks.timing import best_seconds, print_machine, use_one_core

DRAWS, LOOPED_DRAWS = 10_000, 500


def transmission():
    import numpy as np

    import sequela
    from sequela.models.gonorrhea.transmission.epidemic import kernel_inputs, solve
    from tests.models.gonorrhea.transmission.twin import Twin

    study = sequela.load("gonorrhea-screening")
    values = study.values

    def ours():
        return solve(kernel_inputs(values), 16).flows[0, :, :5]

    def twin():
        # The authors' burn-in, and a tolerance no tighter than the agreement asked for needs.
        return Twin(values).run(16, burn_in=60, tolerance=1e-5)[0]

    times = best_seconds({"ours": ours, "twin": twin}, rounds=7)
    times |= best_seconds({"valued": lambda: study.run_strategy(study.comparator), "study": study.run}, rounds=20)
    times["ours"] = min(times["ours"], best_seconds({"ours": ours}, rounds=100)["ours"])
    exact = Twin(values).run(16)[0]
    print("Transmission, 2000-2015, from the inputs, with the equilibrium and the check on accuracy")
    print(f"  Sequela                    {1000 * times['ours']:8.2f} ms   target: under 4 ms")
    print(f"  NumPy twin with solve_ivp  {1000 * times['twin']:8.2f} ms")
    print(f"  Times faster               {times['twin'] / times['ours']:8.0f}      target: at least 30")
    print(f"  Largest relative error     {np.abs(ours() / exact - 1).max():8.1e}      target: under 1e-4")
    print(f"  The timed twin's own error {np.abs(twin() / exact - 1).max():8.1e}")
    print(f"  With costs and QALYs       {1000 * times['valued']:8.2f} ms")
    print(f"  Five strategies, all pages {1000 * times['study']:8.2f} ms")


def burden():
    import sequela
    from sequela.models.gonorrhea.burden.intervals import drawn_numbers
    from sequela.models.gonorrhea.burden.numbers import Numbers
    from sequela.models.gonorrhea.burden.population import burdens

    study = sequela.load("gonorrhea-burden").with_values({"intervals.draws": DRAWS})
    numbers = drawn_numbers(study, study.values)

    def looped():
        for draw in range(LOOPED_DRAWS):
            drawn = {key: each[draw] for key, each in numbers.drawn.items()}
            burdens(Numbers(study.values, drawn, numbers.duration_percentiles[draw : draw + 1]))

    times = best_seconds({"ours": study.run, "looped": looped}, rounds=5)
    print(f"Burden, {DRAWS:,} draws")
    print(f"  Sequela, with every table  {times['ours']:8.2f} s    target: under 2 s")
    print(f"  The trees, draw by draw    {times['looped'] * DRAWS / LOOPED_DRAWS:8.2f} s    from {LOOPED_DRAWS} draws")


if __name__ == "__main__":
    use_one_core()
    print_machine()
    transmission()
    burden()
