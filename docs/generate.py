"""Writes the pages of the manual that come from the product: `python docs/generate.py`."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from sequela.base.progress import Progress
from sequela.parameters.declaration import Parameter
from sequela.parameters.resources import load_schema
from sequela.parameters.schema import Schema
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.validation import allowed_text
from sequela.results.findings import DataTable
from sequela.study.examples import examples, load_example, model_folders
from sequela.study.model import model_package
from sequela.study.validation import validation_findings

DOCS = Path(__file__).parent
GENERATED = "This page is written by `python docs/generate.py`."


def validation_page() -> str:
    lines = ["# Validation", "", f"`sequela validate` and Help → Validation recompute these figures. {GENERATED}"]
    for page in validation_findings(Progress()).pages:
        lines += ["", f"## {page.title}"]
        for item in page.items:
            if isinstance(item, DataTable):
                lines += ["", f"### {item.title}", "", *_table([each.label for each in item.columns], item.texts())]
            elif isinstance(item, str):
                lines += ["", _escaped(item)]
    return "\n".join(lines) + "\n"


def inputs_page() -> str:
    lines = [
        "# Input reference",
        "",
        f"Every input of every model, with its default's status and source. {GENERATED}",
        "`sequela list STUDY KEY` shows a table's cells. A cost's price year is the input `KEY.price_year`.",
    ]
    for folder in model_folders():
        model, inputs = model_package(folder).MODEL, load_schema(folder)
        lines += ["", f"## {model.title}"]
        for tab, pages in inputs.layout.items():
            for page, groups in pages.items():
                parameters = [parameter for group in groups.values() for parameter in group]
                lines += ["", f"### {tab}{': ' * bool(page)}{page}", "", *_inputs_table(inputs, parameters)]
        for example in examples():
            study = load_example(example.name)
            if study.model is model and (own := _own_defaults(study.inputs, inputs)):
                lines += ["", f"### What `{example.name}` changes", "", *_inputs_table(study.inputs, own)]
    return "\n".join(lines) + "\n"


def _own_defaults(example: Schema, model: Schema) -> list[Parameter]:
    return [parameter for key, parameter in example.items() if parameter != model[key] and not parameter.price_year_of]


def _inputs_table(inputs: Schema, parameters: Sequence[Parameter]) -> Iterator[str]:
    rows = []
    for each in parameters:
        year = f" ({inputs[each.price_year_key].default} dollars)" if each.price_year_key else ""
        about = f"{each.label}. {each.help} Allowed: {allowed_text(each)}."
        default = f"{each.text(each.default).replace(',', ', ').replace(',  ', ', ')}{year}{_spread(each.uncertainty)}"
        rows.append([f"`{each.key}`", about, default, f"{each.status.capitalize()}: {each.source}"])
    return _table(["Key", "Meaning", "Default", "Source"], rows)


def _spread(uncertainty: Uncertainty | None) -> str:
    return f"; {uncertainty.distribution}, {uncertainty.status}" if uncertainty else ""


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    for row in (header, ["---"] * len(header), *rows):
        yield f"| {' | '.join(map(_escaped, row))} |"


def _escaped(text: str) -> str:
    return re.sub(r"[|*<$]", r"\\\g<0>", text)


PAGES = {"validation.md": validation_page, "inputs.md": inputs_page}

if __name__ == "__main__":
    for name, page_text in PAGES.items():
        (DOCS / name).write_text(page_text(), encoding="utf-8", newline="\n")
