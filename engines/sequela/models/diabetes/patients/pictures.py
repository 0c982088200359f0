"""Pictures of the inputs: who results, the yearly cycle, and the pathway as it has been built."""

from itertools import pairwise

from sequela.models.diabetes.patients.names import INPUTS, is_ukpds, pathway
from sequela.models.diabetes.patients.people.describing import people_figures
from sequela.parameters.values import Values
from sequela.results.figures import Arrow, Diagram, Figure, Node
from sequela.results.wording import listed


def figures(values: Values, page: str) -> list[Figure]:
    if page == "Selection":
        return people_figures(values)
    if page == "People" or (page == "Baseline table" and values["people.source"] == "baseline_table"):
        return people_figures(values)[:1]
    if page == "Risk":
        return [_cycle(values)]
    return [_pathway(values)] if page == "Pathway" and pathway(values) else []


def _cycle(values: Values) -> Diagram:
    count, equations = (8, "four") if is_ukpds(values) else (17, "three")
    nodes = (
        Node("factors", "Risk factors move", 0, 0),
        Node("treatments", "Treatments start and stop", 1, 0),
        Node("events", f"{count} complications", 1, 1, "event"),
        Node("survives", "Survives, with this history", 0, 1),
        Node("death", "Death", 2, 1, "death"),
    )
    order = ("factors", "treatments", "events", "survives", "factors")
    arrows = (*(Arrow(*pair, "") for pair in pairwise(order)), Arrow("events", "death", ""))
    caption = (
        "Each complication is drawn from the person's risk factors and history. The chance of death comes from one of "
        f"{equations} equations, by their history and this year's events."
    )
    return Diagram("A person's year", caption, nodes, arrows)


def _pathway(values: Values) -> Diagram:
    def label(key: str) -> str:
        return INPUTS[key].text(values[key], labels=True)

    nodes, arrows, sentences = [Node("usual", "Usual care", 0, 0)], [], []
    for row, step in enumerate(pathway(values), 1):
        when = {
            "at_once": "once eligible",
            "threshold": f"at HbA1c {values.number(f'{step}_threshold'):g}%",
            "after_stopping": "if the step before is stopped or ruled out",
        }[values.choice(f"{step}_start")]
        verb = "Switch" if row > 1 and values[f"{step}_replaces"] else "Add"
        arrows.append(Arrow(nodes[-1].key, step, f"{verb} {when}"))
        nodes.append(Node(step, label(step), 0, row))
        limits = [label(f"{step}_eligible").lower().replace("egfr", "eGFR")] * (
            values[f"{step}_eligible"] != "everyone"
        )
        limits += [f"a body mass index of {bmi:g} or more" for bmi in [values[f"{step}_lowest_bmi"]] if bmi]
        limits += [f"an age of {age} or less" for age in [values[f"{step}_highest_age"]] if age]
        sentences += [f"{label(step)} is for people with {listed(limits)}."] if limits else []
    return Diagram("This pathway", " ".join(sentences), tuple(nodes), tuple(arrows))
