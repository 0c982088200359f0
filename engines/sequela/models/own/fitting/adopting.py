"""Puts a fit into a definition, as jointly normal inputs."""

from dataclasses import replace

from sequela.models.own.fitting.likelihood import IS_LOGGED, Fit
from sequela.models.own.fitting.reading import FollowUp
from sequela.study.own.declaring import distinct_keys
from sequela.study.own.definition import Definition
from sequela.study.own.parts import FAMILIES, Curve, Formula, Number
from sequela.study.own.syntax import names_in


def adopted(definition: Definition, follow_up: FollowUp, fits: list[Fit], source: str) -> tuple[Definition, list[str]]:
    """`fits` has one for each arm, or one for all. Also gives what was done, and what is left for the user to do."""
    curve, others = follow_up.curve, follow_up.arms[1:]
    keys = [f"{curve.name}_{key[:40]}" for key in distinct_keys(others)]
    replaced = names_in(" + ".join(curve.parameters))
    ratios = [] if follow_up.is_separate else [(f"{key}_ln_hr", arm) for key, arm in zip(keys, others, strict=True)]
    is_new = curve.name.lower() not in definition.named
    definition = _with_curve(definition, curve, fits[0], ratios, source)
    said = [f"The curve {curve.name} {'is new: name it in a state or a transition' if is_new else 'takes the fit'}."]
    entered = [name for name in sorted(names_in(curve.hazard_ratio)) if _is_a_ratio(definition, name)]
    if follow_up.is_separate:
        for key, fit in zip(keys, fits[1:], strict=True):
            definition = _with_curve(definition, replace(curve, name=key, hazard_ratio=""), fit, [], source)
        said.append(
            f"Each other arm has a new curve ({', '.join(keys)}), which nothing uses yet. Name it where {curve.name} "
            f"is named, as in IF(treated, {keys[0]}, {curve.name}), and remove any hazard ratio of {curve.name}."
        )
    elif len(ratios) == len(entered) == 1:
        definition = definition.with_named(Formula(entered[0], f"EXP({ratios[0][0]})", source))
        said.append(f"Its hazard ratio {entered[0]} becomes the fitted one of {others[0]} against {follow_up.arms[0]}.")
    elif ratios:
        said.append(
            f"Nothing uses the fitted hazard ratios yet. Enter them as the curve's, as in "
            f"IF(treated, EXP({ratios[0][0]}), 1)."
        )
    elif curve.hazard_ratio:
        said.append(f"It keeps its hazard ratio, {curve.hazard_ratio}, so the data should be of untreated people.")
    for name in replaced:
        if isinstance(definition.named.get(name), Number) and not definition.uses(name):
            definition = definition.without_named(name)
    return definition, said


def _is_a_ratio(definition: Definition, name: str) -> bool:
    item = definition.named.get(name)
    was_fitted = isinstance(item, Formula) and item.formula.endswith("_ln_hr)")
    return (was_fitted or (isinstance(item, Number) and item.unit == "ratio")) and len(definition.uses(name)) == 1


def _with_curve(
    definition: Definition, curve: Curve, fit: Fit, ratios: list[tuple[str, str]], source: str
) -> Definition:
    family, parameters = FAMILIES[fit.family]
    own = list(zip(parameters, IS_LOGGED[fit.family], strict=True))
    names = [f"{curve.name}_{'ln_' * is_logged}{name.lower()}" for name, is_logged in own]
    labels = [f"{curve.name}: {'log of the ' * is_logged}{family} {name}" for name, is_logged in own]
    formulas = tuple(f"EXP({name})" if is_logged else name for name, (_, is_logged) in zip(names, own, strict=True))
    names += [name for name, _ in ratios]
    labels += [f"{curve.name}: log of the hazard ratio of {arm}" for _, arm in ratios]
    for name, label, estimate in zip(names, labels, fit.estimates.tolist(), strict=True):
        number = Number(name, estimate, "coefficient", label=label, group="Fitted curves", source=source)
        definition = definition.with_named(replace(number, status="derived"))
    definition = definition.with_named(replace(curve, family=fit.family, parameters=formulas))
    return definition.with_joint_normal(names, fit.covariance.tolist())
