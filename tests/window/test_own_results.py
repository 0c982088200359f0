import re

from sequela import load
from sequela.base.progress import Progress
from sequela.results.findings import DataTable
from sequela.study.building import with_definition
from sequela.study.jobs import Request, jobs_of
from sequela_app.window.results.pages import result_pages
from sequela_app.window.state.job_changes import JobChanges
from tests.results.test_terms import STUDY


def test_no_page_of_results_speaks_of_dollars_or_qalys():
    results = STUDY.run()
    items = [item for page in result_pages(results) for build in page.choices.values() for item in build(results)]
    texts = [
        str(([each.label for each in item.columns], item.texts())) if isinstance(item, DataTable) else repr(item)
        for item in items
    ]
    assert not [text for text in texts if re.search(r"\$|QALY|[Dd]ollar|DALYs gained", text)]
    assert any("DALYs averted per person" in text for text in texts)


def test_a_fitted_curve_goes_into_a_model_that_was_edited_meanwhile(tmp_path):
    study = load("own-survival")
    (tmp_path / "times.csv").write_text("weeks,died\n" + "".join(f"{week},{week % 3 > 0}\n" for week in range(1, 60)))
    request = Request(study, tmp_path / "times.csv", {"curve": "os", "family": "weibull"})
    offered = jobs_of(study)[0].run(request, Progress()).study
    changes = JobChanges(study, offered, "The fit")
    edited = with_definition(study, study.definition.with_node("dead", name="Died")).with_values({"c_drug": 1})
    assert not changes.are_in(edited)
    both = changes.put_into(edited)
    assert changes.are_in(both)
    assert (both.value("c_drug"), both.definition.by_id["dead"].name) == (1, "Died")
    assert both.definition.joint == offered.definition.joint
    assert both.run_strategy("New treatment").qalys == offered.run_strategy("New treatment").qalys
