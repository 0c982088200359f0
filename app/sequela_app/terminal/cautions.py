"""Cautions on the command line, each with the input that it leads to and any correction."""

from collections.abc import Sequence

from sequela import Study
from sequela.parameters.address import owned
from sequela.parameters.table import Table
from sequela.results.caution import Caution
from sequela.study.strategy import AS_SHARED
from sequela_app.terminal.printing import print_paragraph

MOST_SETTINGS = 4


def print_cautions(study: Study, cautions: Sequence[Caution]) -> None:
    for caution in cautions:
        lead = f" See {_name(caution)}." * bool(caution.key and caution.key not in caution.text)
        print_paragraph(f"Note: {caution.text}{lead}")
        if caution.correction and (settings := _settings(study, caution)):
            print(f"  {caution.correction.label}:", *(f'--set "{each}"' for each in settings))


def caution_fields(study: Study, cautions: Sequence[Caution]) -> list[dict[str, object]]:
    return [
        {
            "text": each.text,
            "rank": each.rank.name.lower(),
            "inputs": each.keys,
            "strategy": each.strategy or None,
            "set": _settings(study, each),
        }
        for each in cautions
    ]


def _name(caution: Caution) -> str:
    return owned(caution.key, caution.strategy or None)


def _settings(study: Study, caution: Caution) -> list[str]:
    """The correction, as `--set` takes it; empty if there is none that is short enough to type."""
    changes = caution.correction.changes if caution.correction else {}
    # Where a strategy is to follow a shared value that the correction sets, the two are equal without more ado.
    typed = study.inputs.standardized({name: value for name, value in changes.items() if value is not AS_SHARED})
    if len(typed) > MOST_SETTINGS or any(isinstance(value, Table) for value in typed.values()):
        return []
    return [f"{name}={study.inputs.described(name)[0].text(value)}" for name, value in typed.items()]
