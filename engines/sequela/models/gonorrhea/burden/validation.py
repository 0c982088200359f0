"""Our burden beside the published one."""

from dataclasses import replace

from sequela.models.gonorrhea.burden.chronic import chronic_years
from sequela.models.gonorrhea.burden.estimates import Estimator, People, Quantity
from sequela.models.gonorrhea.burden.population import GROUPS
from sequela.results.comparison import Comparison, Evidence, within
from sequela.study.examples import load_example

_TOLERANCES = {"qalys_lost": 0.10, "cost": 0.03}
_LABELS = {"qalys_lost": "QALYs lost", "cost": "Cost ($)"}
_AGES = {0: "15-24", 1: "25-39", None: "15-39"}
_AS_PUBLISHED = 'against the scenario "As published"'
WIDTH_TOLERANCE = 0.25

# For ages 15-24, 25-39 and 15-39; then the last one's 95% interval.
_PAPER = {
    ("women", "qalys_lost"): ((0.089, 0.11, 0.093), (0.022, 0.22)),
    ("msw", "qalys_lost"): ((0.0020, 0.0019, 0.0020), (0.0015, 0.0024)),
    ("msm", "qalys_lost"): ((0.0015, 0.0015, 0.0015), (0.0007, 0.0021)),
    ("women", "cost"): ((255, 287, 261), (109, 480)),
    ("msw", "cost"): ((169, 169, 169), (88, 263)),
    ("msm", "cost"): ((134, 133, 133), (50, 239)),
}
_PAPER_TOTALS = {
    ("women", "qalys_lost"): (53_293, (12_326, 125_366)),
    ("msw", "qalys_lost"): (621, (430, 872)),
    ("msm", "qalys_lost"): (1078, (427, 1870)),
    ("women", "cost"): (150e6, (64e6, 277e6)),
    ("msw", "cost"): (54e6, (25e6, 92e6)),
    ("msm", "cost"): (97e6, (34e6, 197e6)),
}
_DISSERTATION = {
    ("women", "qalys_lost"): 0.093,
    ("msw", "qalys_lost"): 0.0020,
    ("msm", "qalys_lost"): 0.0017,
    ("women", "cost"): 254,
    ("msw", "cost"): 306,
    ("msm", "cost"): 281,
}
# White, Black, Hispanic, Asian and Native American.
_DISSERTATION_BY_RACE = {
    ("women", "qalys_lost"): (0.0931, 0.0921, 0.0933, 0.0928, 0.0935),
    ("msw", "qalys_lost"): (0.002, 0.002, 0.002, 0.002, 0.002),
    ("women", "cost"): (255, 254, 252, 254, 255),
    ("msw", "cost"): (306, 307, 306, 306, 306),
}
_OTHER_READINGS = (
    ("chronic duration is uniform in discounted years", {"chronic.duration_scale": "discounted"}, 0, 0.089),
    ("chronic duration is limited by their own age, as by default", {"chronic.same_for_all_ages": False}, 1, 0.11),
)
_INFERRED_DRAWS = "That the uniform inputs were drawn together is inferred from the published intervals."
_INFERRED_DURATION = (
    "That chronic duration is uniform in calendar years, and that older women get the younger group's, are both "
    "inferred from the published results."
)
_UNSTATED_DRAWS = "The paper does not say how its draws were correlated."
_REPEATS = "It follows from the figures for the two age groups, and from infections worked back from published totals."
_KNOWN_GAPS = {
    "QALYs lost per infection, MSW 25-39": (
        "Ours is at the mean inputs. Theirs is a mean of draws in which long symptoms are mild ones, which lowers it "
        "by 8%, and is rounded to two figures."
    ),
    "Cost ($) per infection, MSM": "The printed shares of urethral infection give less; we have not found why.",
}


def comparisons() -> list[Comparison]:
    study = load_example("gonorrhea-burden").with_scenario("As published")
    paper, found = Estimator(study), []
    for (group, name), (means, interval) in _PAPER.items():
        source = f"Gonorrhea burden: Li et al. 2022, Table 2, {_AS_PUBLISHED}"
        what = f"{_LABELS[name]} per infection, {GROUPS[group]}"
        for (age, ages), mean in zip(_AGES.items(), means, strict=True):
            value = _value(source, f"{what} {ages}", paper, People(group, age), name, mean)
            found.append(_repeat(value) if age is None else value)
        found.append(_width(source, what, paper, People(group).per_infection(name), interval))
    for (group, name), (mean, interval) in _PAPER_TOTALS.items():
        source = f"Gonorrhea burden: Li et al. 2022, population totals, {_AS_PUBLISHED}"
        what = f"{_LABELS[name]}, {GROUPS[group]}"
        total = People(group).total(name)
        value = _value(source, what, paper, People(group), name, mean, total)
        found += [_repeat(value), _width(source, what, paper, total, interval)]
    independent = Estimator(load_example("gonorrhea-burden"))
    for (group, name), (_, interval) in _PAPER.items():
        source = "Gonorrhea burden: Li et al. 2022, Table 2, against the defaults, which draw every input independently"
        what = f"{_LABELS[name]} per infection, {GROUPS[group]}"
        width = _width(source, what, independent, People(group).per_infection(name), interval)
        found.append(replace(width, allowed=None, reason=_UNSTATED_DRAWS, evidence=Evidence.INDEPENDENT))
    study = study.with_values({"intervals.draws": 0})
    dissertation = Estimator(study.with_scenario("The dissertation's inputs"))
    source = 'Gonorrhea burden: Li 2020, Tables 4.2, 4.3, S4.4 and S4.6, "As published" with its inputs'
    for (group, name), mean in _DISSERTATION.items():
        what = f"{_LABELS[name]} per infection, {GROUPS[group]}"
        found.append(_value(source, what, dissertation, People(group), name, mean))
    races = study.values.table("infections.women").axes[1].options
    for (group, name), by_race in _DISSERTATION_BY_RACE.items():
        for place, (race, mean) in enumerate(zip(races, by_race, strict=True)):
            what = f"{_LABELS[name]} per infection, {GROUPS[group]}, {race.label}"
            found.append(_repeat(_value(source, what, dissertation, People(group, None, place), name, mean)))
    lifelong_pain = chronic_years(study.values)[0].lifetime * (1 - study.values.number("pain.utility"))
    reason = "The table's discount factors are irregular at old ages."
    found.append(
        Comparison(source, "QALYs lost to lifelong pain from age 25", lifelong_pain, 8.169, within(8.169, 0.03), reason)
    )
    for what, change, age, theirs in _OTHER_READINGS:
        ours = Estimator(study.with_values(change))(People("women", age).per_infection("qalys_lost")).value or 0
        what = f"QALYs lost per infection, Women {_AGES[age]}, if {what}"
        found.append(Comparison(source, what, ours, theirs, None, "The publications leave this open."))
    return found


def _value(
    source: str, what: str, estimate: Estimator, who: People, name: str, theirs: float, total: Quantity | None = None
) -> Comparison:
    ours = estimate(total or who.per_infection(name)).value or 0
    found = Comparison(source, what, ours, theirs, within(theirs, _TOLERANCES[name]))
    if (who.group, name) == ("women", "qalys_lost"):
        return replace(found, reason=_INFERRED_DURATION, evidence=Evidence.INFERRED)
    return found if found.agrees else replace(found, reason=_KNOWN_GAPS.get(what, ""))


def _repeat(found: Comparison) -> Comparison:
    return found if found.evidence is Evidence.INFERRED else replace(found, reason=_REPEATS, evidence=Evidence.RESTATED)


def _width(source: str, what: str, estimate: Estimator, quantity: Quantity, theirs: tuple[float, float]) -> Comparison:
    ours, width = estimate(quantity), theirs[1] - theirs[0]
    our_width = (ours.high or 0) - (ours.low or 0)
    what, allowed = f"{what}: width of the 95% interval", within(width, WIDTH_TOLERANCE)
    return Comparison(source, what, our_width, width, allowed, _INFERRED_DRAWS, Evidence.INFERRED)
