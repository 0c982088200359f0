import json

import sequela
from sequela.decision.dials import find_dial
from sequela.study.file import study_document


def test_an_analysis_saved_in_format_1_still_moves_the_strategies_of_one_price(tmp_path):
    study = sequela.load("diabetes-current")
    for name, price in (("A", 900), ("B", 900), ("C", 300)):
        study = study.with_strategy(name, {"generic.given": True, "generic.annual_cost": price})
    study = study.with_analysis("two-way", {"x_input": "generic.annual_cost@b", "y_input": "generic.annual_cost@C"})

    def saved_in(version):
        (tmp_path / "a.sequela").write_text(json.dumps({**study_document(study), "format_version": version}))
        return sequela.load(tmp_path / "a.sequela")

    def moved(study):
        return [find_dial(study, name).owners for name in study.analysis("two-way").values()]

    assert moved(saved_in(2)) == [("B",), ("C",)]
    assert moved(saved_in(1)) == [("A", "B"), ("C",)]
    assert moved(saved_in(1).with_strategy_renamed("A", "Z")) == [("B", "Z"), ("C",)]
    assert saved_in(1).analysis("two-way")["y_input"] == "generic.annual_cost@C"
