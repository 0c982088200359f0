"""Where valid inputs are likely to mislead."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from sequela.base.errors import InputError
from sequela.models.diabetes.patients.names import (
    INPUTS,
    KIDNEY_DISEASE,
    PEOPLE_DATASET,
    SKETCH_PEOPLE,
    STEP_KEYS,
    entered_ratios,
    is_ukpds,
    pathway,
)
from sequela.models.diabetes.patients.people.assumptions import file_notes
from sequela.models.diabetes.patients.people.sample import sample_of
from sequela.models.diabetes.patients.people.summary import baseline_table
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Correction, Rank
from sequela.study.cautions.reasons import reason_among
from sequela.study.cautions.reductions import typed_reductions
from sequela.study.study import Study

_COSTS = ("price", "other_cost", "start_cost")
_INCRETINS = ("glp1", "semaglutide", "tirzepatide", "dpp4")
_IN_USUAL_CARE = ("metformin", "statin")
_AT_LIST_PRICE = ("tirzepatide",)
_MAJOR_OUTCOMES = ("mi", "stroke", "chf", "dialysis", "death")
_IDLE = {
    "select.*": "It leaves out nobody who would otherwise be simulated.",
    "people.stages_from_egfr": "The file's histories already have everyone at the stage of their eGFR.",
    "people.height": "It acts only on a treatment's change in weight, and only if no file gives heights.",
    "people.* baseline.* program.*": "The chosen equations do not use this characteristic, or too few people have it.",
    "pathway.*": 'The page "Treatments" shows who takes each step. Check when this one starts, and who is eligible.',
    "*_side_effect_*": "A side effect needs a rate, and a cost or a loss of QALYs.",
    "risk.*_strength risk.lowest_hba1c": "It acts only on the changes that treatments make in risk factors.",
    "*.full_years *.fade_years": "It acts only on the treatment's changes in risk factors, within the time horizon.",
    "*.ratio_years simulation.trial_years": "It acts only on hazard ratios that are entered, within the time horizon.",
    "*.most_years *.years_to_generic *.generic_price": "That time is not reached within the time horizon.",
    "*hypoglycemia*": "Hypoglycemia has a cost only if it needs medical care, and its published utility is 0.",
    "*": "Too few of the simulated people have the event, or take the treatment, that it acts on.",
}


def notes(values: Values) -> list[Caution]:
    found = [*_order_of_steps(values), *_overlapping(values)]
    for step, treatment in pathway(values).items():
        found += _treatment(values, treatment, INPUTS[step].text(treatment, labels=True))
    if is_ukpds(values):
        text = (
            "The UKPDS equations have no neuropathy, hypoglycemia, revascularization, eye treatment or early kidney "
            "disease, so their costs and benefits are left out. They predict more deaths than recent trials saw."
        )
        found.append(Caution(text, "equations.set"))
    elif pathway(values) and values.number("repairs.heart_failure_clock") <= 1:
        text = (
            "The published equation gives about a third of the heart failure that trials saw, which understates what a "
            "treatment gains by preventing it."
        )
        key = "repairs.heart_failure_clock"
        found.append(Caution(text, key, correction=Correction("Recalibrate heart failure", {key: INPUTS[key].default})))
    return found


def _order_of_steps(values: Values) -> Iterator[Caution]:
    first = next(iter(pathway(values)), STEP_KEYS[0])
    if first != STEP_KEYS[0] and (values[f"{first}_replaces"] or values[f"{first}_start"] == "after_stopping"):
        key = f"{first}_replaces" if values[f"{first}_replaces"] else f"{first}_start"
        name = INPUTS[first].text(values[first], labels=True)
        text = f"{name} is to follow or replace an earlier step. Where there is none, it is simply added to usual care."
        yield Caution(text, key, rank=Rank.BACKGROUND)


def _overlapping(values: Values) -> Iterator[Caution]:
    """Drugs that act by one route, taken at once."""
    steps = list(pathway(values).items())
    for (first, (_, one)), (second, (step, other)) in combinations(enumerate(steps), 2):
        follower = steps[first + 1][0]
        is_left = values[f"{follower}_replaces"] or values[f"{follower}_start"] == "after_stopping"
        is_apart = _are_opposite(*(values.choice(f"{each}_eligible") for each in (steps[first][0], step)))
        if one in _INCRETINS and other in _INCRETINS and not is_left and not is_apart:
            earlier, later = (INPUTS[step].text(each, labels=True) for each in (one, other))
            text = (
                f"{later} is added to {earlier}, and their effects are counted in full. They act by the same route and "
                "are not given together, so that overstates the gain. Have the later one replace the earlier."
            )
            key = f"{step}_replaces"
            correction = Correction("Replace the step before", {key: True}) if second == first + 1 else None
            yield Caution(text, step, rank=Rank.ANSWER, correction=correction)
            return


def _are_opposite(one: str, other: str) -> bool:
    return one != other and one.removeprefix("no_") == other.removeprefix("no_")


def _treatment(values: Values, treatment: str, name: str) -> Iterator[Caution]:
    def number(part: str) -> float:
        return values.number(f"{treatment}.{part}")

    if not any(map(number, _COSTS)):
        yield Caution(f"{name} costs nothing. Enter its price.", f"{treatment}.price", rank=Rank.ANSWER)
    if number("hba1c_change") > 0:
        text = f"{name} raises HbA1c by {number('hba1c_change'):g} points. If it lowers HbA1c, enter a negative number."
        key = f"{treatment}.hba1c_change"
        yield Caution(
            text, key, rank=Rank.ANSWER, correction=Correction("Make it a fall", {key: -number("hba1c_change")})
        )
    yield from _ratios(values, treatment, name)
    if treatment in _IN_USUAL_CARE:
        text = (
            f"Many people under usual care already take this treatment, but {name} is given its full effect in "
            "everyone. The results hold only for people who do not take it yet."
        )
        yield Caution(text, f"{treatment}.price")
    if treatment in _AT_LIST_PRICE and number("price") == INPUTS[f"{treatment}.price"].default and not number("rebate"):
        text = (
            f"{name} is at its list price, with no rebate, while the library's other branded drugs are at Medicare's "
            "negotiated prices, which are far below list. That overstates its cost beside theirs. Enter the rebate "
            "or the price that you expect."
        )
        yield Caution(text, f"{treatment}.rebate", rank=Rank.ANSWER)
    if 0 < number("price") < 1000 and treatment in ("sglt2", "glp1", "semaglutide", "tirzepatide", "dpp4"):
        text = f"The price of {name} is taken as ${number('price'):,.0f} for a whole year, not for a month."
        yield Caution(text, f"{treatment}.price", rank=Rank.BACKGROUND)


def _ratios(values: Values, treatment: str, name: str) -> Iterator[Caution]:
    ratios, hba1c_change = entered_ratios(values, treatment), values.number(f"{treatment}.hba1c_change")
    yield from typed_reductions(INPUTS, values, (f"{treatment}.{each}_ratio" for each in _MAJOR_OUTCOMES))
    if (ratios or hba1c_change) and "death" not in ratios:
        key, remedy = f"{treatment}.death_ratio", "If a trial reports that ratio, enter it, even if it is 1."
        text = f"{name} has no hazard ratio for death, so the equations decide how many deaths it prevents."
        if hba1c_change < 0 and not is_ukpds(values):
            # Those deaths are then most of its gain, and can hide harm from its other ratios.
            text += (
                " They credit each point of HbA1c with about 15% fewer, which trials of tighter control did not find."
            )
            correction = Correction("Give it no effect on death", {key: 1})
            yield Caution(f"{text} {remedy}", key, rank=Rank.ANSWER, correction=correction)
        else:
            yield Caution(f"{text} {remedy}", key)


def idle_reason(values: Values, key: str) -> str:
    return reason_among(_IDLE, key)


def dataset_notes(study: Study) -> list[Caution]:
    return [*_source_of_people(study), *_sicker_than_the_equations(study.values)]


def _sicker_than_the_equations(values: Values) -> Iterator[Caution]:
    try:
        sample = sample_of(values, SKETCH_PEOPLE)
    except InputError:
        return
    remedy = 'Compare its rate under "As a trial" with one observed in such people, and set its multiplier to match.'
    has_low_egfr = sample.column("egfr_60_history").mean() > 0.5
    has_kidney_disease = np.any([sample.column(f"{each}_history") for each in KIDNEY_DISEASE], axis=0).mean() > 2 / 3
    if not is_ukpds(values) and (has_low_egfr or has_kidney_disease) and values["risk.dialysis"] == 1:
        text = (
            f"Most of these people have {'an eGFR below 60' if has_low_egfr else 'kidney disease'}, but the equation "
            "for kidney failure has no term for eGFR and starts low. It is likely to understate kidney failure in the "
            f"first years, and the worth of preventing it then. {remedy}"
        )
        yield Caution(text, "risk.dialysis", rank=Rank.ANSWER)
    if sample.column("chf_history").mean() > 0.5 and values["risk.chf"] == 1:
        text = "Most of these people already have heart failure. "
        if is_ukpds(values):
            text += "Under UKPDS they can have no further event of it, so there is none for a treatment to prevent."
        else:
            text += f"They can have just one more event, and their history adds no risk, so it is understated. {remedy}"
        yield Caution(text, "risk.chf", rank=Rank.ANSWER)


def _source_of_people(study: Study) -> list[Caution]:
    values, source = study.values, study.values["people.source"]
    if source == "baseline_table" and not baseline_table(values):
        text = "Your baseline table is still empty, so US adults are simulated. Fill it in on the Cohorts tab."
        return [Caution(text, "baseline.age", rank=Rank.IGNORED)]
    if source == "trial":
        text = "Many of this trial's lipids and histories were recalled and not verified. Check them against its paper."
        return [Caution(text, "people.trial")]
    if PEOPLE_DATASET not in study.datasets:
        return []
    if source != "file":
        correction = Correction("Simulate the file's people", {"people.source": "file"})
        text = "This study holds a file of people, but other people are simulated."
        return [Caution(text, "people.source", rank=Rank.IGNORED, correction=correction)]
    return file_notes(values)
