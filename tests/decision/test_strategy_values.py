"""`KEY@STRATEGY`, and the verdicts that must not overstate."""

import json
from dataclasses import replace

import numpy as np
import pytest

import sequela
from sequela import InputError, analyses
from sequela.base.frozen import FrozenMap
from sequela.decision.dials import find_dial
from sequela.parameters.uncertainty import Uncertainty
from sequela.study.conclusion import conclusion
from sequela.study.strategy import AS_SHARED
from tests.decision.toy import toy_study

TWO = toy_study().with_strategy("Other", {"treated": True})
PRICED = TWO.with_values({"price@Drug": 400, "price@Other": 600})
NARROW = Uncertainty("uniform", low=490, high=510)


def with_scenarios(study, **scenarios):
    return replace(study, scenarios=FrozenMap({k: study.inputs.standardized(v) for k, v in scenarios.items()}))


def said(findings, page=0):
    return " ".join(item for item in findings.pages[page].items if isinstance(item, str))


def sample(study, draws):
    return analyses.sample(study, draws=draws, workers=1)


def run(study, name, **settings):
    return analyses.run(study, name, workers=1, **settings)


def test_a_value_is_set_for_one_strategy_and_given_back():
    study = TWO.with_values({"price": 100, "PRICE@ other": 700, "care[male]@Other": 1})
    assert [study.value("price", name) for name in (None, "Drug", "Other")] == [100, 100, 700]
    assert study.value("care[male]@other") == 1 and study.value("treated@Other")
    assert study.with_values({"care@Other": 9}).value("care[male]@Other") == 9
    assert study.with_values({"price@Other": AS_SHARED, "care@Other": AS_SHARED, "price": 500}) == TWO


def test_what_cannot_be_a_strategys_is_refused():
    with pytest.raises(InputError, match=r'none is named "Drugs"\. Did you mean Drug'):
        TWO.with_values({"price@Drugs": 1})
    with pytest.raises(InputError, match="whole comparison"):
        TWO.with_values({"settings.willingness_to_pay@Drug": 1})


def test_two_drugs_have_distributions_of_their_own():
    plain = sample(TWO, 200)
    draws = sample(TWO.with_uncertainty("price@other", NARROW), 200)
    assert np.array_equal(draws.costs[:, :2], plain.costs[:, :2])
    assert np.array_equal(draws.costs[:, 2] - draws.costs[:, 0] > 1000, draws.inputs["price@Other"] > 500)
    assert np.ptp(draws.inputs["price@Other"]) < 20 < np.ptp(draws.inputs["price"])
    fixed = sample(TWO.with_uncertainty("price@Other", None), 20)
    assert fixed.costs[:, 2] - fixed.costs[:, 0] == pytest.approx(1000)


def test_the_tornado_takes_a_strategys_own_interval():
    study = TWO.with_uncertainty("price@Other", NARROW)
    bars = {bar["input"]: bar for bar in run(study, "tornado").fields["strategies"][1]["bars"]}
    assert "price" not in bars and [bars["price@Other"][end]["value"] for end in ("low", "high")] == [490, 510]


def test_naming_a_strategy_varies_it_alone_though_another_sets_the_same():
    study = PRICED.with_values({"price@Other": 400})
    assert find_dial(study, "price@Other").strategies == (2,)


def test_they_follow_a_strategy_that_is_renamed_or_removed():
    study = with_scenarios(PRICED.with_uncertainty("price@Other", NARROW), Rebate={"price@Other": 1, "risk": 0.1})
    study = study.with_analysis("threshold", {"input": "price@Other"})
    assert study.with_strategy_renamed("Other", 'B "é"').analysis("threshold") == {"input": 'price@B "é"'}
    renamed, without = study.with_strategy_renamed("Other", "B"), study.without_strategy("Other")
    assert renamed.own_uncertainty == {"price@B": NARROW} and renamed.with_scenario("Rebate").value("price@B") == 1
    assert not without.own_uncertainty and list(without.scenarios["Rebate"]) == ["risk"]
    assert study.input_hash != PRICED.input_hash


def test_they_are_saved_and_typed_on_the_command_line(tmp_path, command):
    name, price = "B (p=5) @ home", "generic.annual_cost"
    study = sequela.load("diabetes-current").with_strategy(name, {"generic.given": True})
    study = with_scenarios(study.with_uncertainty(f"{price}@New drug", None), Rebate={f"{price}@{name}": 1})
    study.save(path := tmp_path / "two.sequela")
    assert sequela.load(path) == study
    words = ("--set", f"{price}@{name}=900", "--uncertainty", f"{price}@{name}=uniform:interval:800:1000")
    document = json.loads(command("psa", path, *words, "--draws", 4, "--workers", 1, "--json")[1])
    expected = study.with_values({f"{price}@{name}": 900})
    expected = expected.with_uncertainty(f"{price}@{name}", Uncertainty("uniform", low=800, high=1000))
    assert document["input_hash"] == expected.input_hash


def test_a_scenario_that_changes_nothing_is_no_evidence():
    idle = run(with_scenarios(PRICED, Dear={"price": 5000}), "scenarios")
    assert "every scenario" not in said(idle) and '"Dear" changes no result' in said(idle)
    assert 'sets its own value: "Drug" and "Other"' in said(idle) and idle.fields["changing_nothing"] == ["Dear"]
    real = run(with_scenarios(PRICED, Dear={"price": 5000}, Rebate={"price@Other": 100}), "scenarios")
    assert 'not in 1 of 1 scenarios: Other leads in "Rebate".' in said(real)
    assert real.fields["scenarios"][2]["best"] == ["Other"]


def test_a_scenario_says_which_drug_it_does_not_reach():
    study = with_scenarios(TWO.with_values({"price@Other": 600}), Dear={"price": 5000})
    assert 'keeps it: "Other"' in said(run(study, "scenarios"))


@pytest.mark.parametrize(("name", "settings"), [("tornado", {}), ("psa", {"draws": 20})])
def test_an_effect_without_a_distribution_is_said_beside_the_verdict(name, settings):
    study = toy_study().with_values({"ratio@Drug": 0.5})
    caution = run(study, name, **settings).pages[0].items[1]
    assert "no distribution" in caution and "Ratio (Drug)" in caution
    study = study.with_uncertainty("ratio@Drug", Uncertainty("lognormal", low=0.4, high=0.625))
    assert "no distribution" not in said(run(study, name, **settings))


def test_a_close_call_is_called_one():
    # The drug gains 0.2 QALYs, which are worth $2,000, and is taken for two years.
    close = toy_study().with_values({"price": 975.5})
    text = conclusion(close.run())
    assert "close call between Drug and Usual. Drug leads by $49.00" in text and "best choice" not in text
    assert "close call between Usual and Drug" in conclusion(toy_study().with_values({"price": 1010}).run())
    assert "Drug is the best choice" in conclusion(toy_study().with_values({"price": 900}).run())
    findings = run(close, "psa", draws=500)
    assert "close call" in said(findings) and set(findings.fields["close_call"]) == {"Drug", "Usual"}


def test_draws_decide_whether_a_call_is_close():
    results = toy_study().run()
    assert "best in only 49% of the draws" in conclusion(results, {"Drug": 0.49, "Usual": 0.51})
    assert "best choice" in conclusion(results, {"Drug": 0.8, "Usual": 0.2})
