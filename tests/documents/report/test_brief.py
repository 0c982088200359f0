import docx

import sequela
from sequela.analyses import run
from sequela.base.progress import Progress
from sequela.decision.workers import Workers
from sequela.documents.report.brief import _by_importance, brief
from sequela.documents.report.evidence import consequences
from sequela.documents.report.gathering import gather
from sequela.documents.report.inputs import strategy_tables
from sequela.documents.report.outline import Text
from sequela.documents.report.word import _write
from tests.models.own.sketch import defined, node, numbers, rewards, study_of


def brief_of(study, *include):
    gathered = gather(study.with_analysis("report", {"include": include or ["none"]}), Progress(), Workers(1))
    return [each for each in brief(gathered).contents if isinstance(each, Text)]


def words(parts):
    return " ".join(f"{each.lead} {each.text}" for each in parts)


def test_only_what_would_change_the_answer_is_listed():
    small = {"cohorts.age": "55-64", "cohorts.race": "white", "cohorts.smoker": "no"}
    study = sequela.load("diabetes-current").with_values({**small, "settings.willingness_to_pay": 120_000})
    parts = brief_of(study, "tornado")
    listed = [each for each in parts if each.style == "List Number"]
    assert 0 < len(listed) < 3 and "still lead" not in words(listed)
    assert "Nothing else that was tried changes it. The nearest is" in words(parts)


def test_a_brief_says_when_nothing_would_and_what_was_not_tried():
    text = words(brief_of(sequela.load("diabetes-current").with_values({"settings.willingness_to_pay": 1})))
    assert "Nothing that was tried changes it. The inputs were not varied" in text and "that could change" not in text


def test_a_gain_that_rests_on_decades_of_kidney_failure_is_the_main_limitation():
    study = sequela.load("diabetes-patients").with_values({"simulation.people": 2000})
    study = study.without_strategy("GLP-1 receptor agonist")
    without = study.with_values({"sglt2.dialysis_ratio": 1})
    text = words(brief_of(study))
    assert "The main limitation. Much of the value of SGLT2 inhibitor" in text
    assert f"ICER would be ${without.run().increments['SGLT2 inhibitor'].icer:,.0f}" in text
    for other in (without, study.with_values({"sglt2.ratio_years": 5})):
        assert "Much of the value" not in words(brief_of(other))


def test_a_brief_gives_a_caution_without_its_remedy():
    study = sequela.load("gonorrhea-burden").with_values({"intervals.draws": 0})
    keys = ("population.women", "population.men")
    text = words(brief_of(study.with_values({key: study.value(key).array * 0.04 for key in keys})))
    assert "per 1,000 people are wrong." in text and "Enter them all" not in text


def test_simulated_people_are_described_and_not_their_settings():
    changes = {"simulation.people": 200, "settings.horizon_years": 2, "people.source": "trial", "people.trial": "vadt"}
    text = words(brief_of(sequela.load("diabetes-patients").with_values(changes)))
    assert "like those who entered VADT. At entry their mean age is 6" in text and "People:" not in text


def test_drugs_share_rows_whatever_their_strategies_are_called():
    study = sequela.load("diabetes-patients").without_strategy("DPP-4 inhibitor")
    rows = strategy_tables(study.with_strategy("Mine", {"pathway.first": "semaglutide"}))[0].rows
    assert ["Price (dollars a year)", "2,397", "3,334", "3,334"] in rows
    both = study.with_strategy("Both", {"pathway.first": "semaglutide", "pathway.second": "statin"})
    assert "Statin: price" in str(strategy_tables(both)[0].rows)


def test_a_minus_sign_stays_with_its_dollars():
    paragraph, text = docx.Document().add_paragraph(), "-$5\n(-$7,273 to -$46), in 2020-2025"
    _write(paragraph, text)
    assert paragraph.text == text and len(paragraph._p.xpath(".//w:noBreakHyphen")) == 2


def test_strategies_that_could_be_combined_are_not_passed_off_as_rivals():
    study = sequela.load("diabetes-2017").with_values({"cohorts.age": "55-64"})
    assert "But Statin and Smoking cessation are also good value against Standard care" in words(brief_of(study))
    together = {"hypertension.control": "intensive", "cholesterol.statin": True, "smoking.program": "patch"}
    assert "only one could be chosen" not in words(brief_of(study.with_strategy("All three", together)))


def test_a_crowded_brief_keeps_the_runner_up_though_it_is_dominated():
    model = defined(node("end", "End", "", *rewards(Cost="c", QALYs="q")), numbers=numbers("number", c=0, q=0))
    totals = {"Old": (0, 0), "Cheap": (-500, -0.5), "Best": (100, 1), "Nearly": (101, 1), "Dear": (9e6, 2)}
    study = study_of(model, {name: {"c": float(c), "q": float(q)} for name, (c, q) in totals.items()})
    assert _by_importance(study.run())[:3] == ["Old", "Best", "Nearly"]


def test_surgery_s_main_limitation_is_its_assumed_utility_and_its_price_is_the_first_year_s():
    study = sequela.load("diabetes-current").with_strategy("Bypass", {"surgery.procedure": "bypass"})
    study = study.with_values({"cvd.bmi": 42, "cohorts.age": "45-54"})
    without = study.with_values({"surgery.utility_per_bmi": 0})
    assert f"the gain would be {without.run().increments['Bypass'].effect:.2f}." in words(brief_of(study))
    assert "assumed utility" not in words(brief_of(without))
    assert "Its price now is $23,871 in year 1" in run(study, "prices").fields["strategies"][-1]["summary"]


def test_each_kind_of_group_keeps_its_whole_verdict_on_equity():
    study = sequela.load("diabetes-current").with_analysis("report", {"include": ["equity"]})
    [section] = [each for each in consequences(gather(study, Progress(), Workers(1))) if each.title == "Equity"]
    assert str(section).count("New drug widens it.") == 3


def test_a_model_s_warning_is_a_caution_and_not_the_answer():
    parts = brief_of(sequela.load("diabetes-trends").with_values({"report.last_year": 2020}))
    answer, caution = (each.text for each in parts if each.lead in ("The answer.", "Caution."))
    assert answer.startswith("In 2016, 12.7%") and 'million fewer under "Incidence falls 20%"' in answer
    assert "Diagnosis rises" not in answer
    assert caution.startswith("The surveys end in 2016") and caution not in answer
