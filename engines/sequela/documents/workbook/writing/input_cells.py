"""An input's value in a cell, with its format and Excel's own validation."""

from collections.abc import Sequence

from sequela.documents.workbook.writing.document import AS_TEXT, EDITABLE, RIGHT, WRAPPED, Document, Style, Tab, cell
from sequela.parameters.declaration import Kind, Parameter, Unit
from sequela.parameters.declaration import Style as UnitStyle
from sequela.parameters.validation import allowed_text, checked
from sequela.parameters.values import Value
from sequela.results.terms import Terms

INPUT_COLOR = "#E0B000"
_LONGEST_MESSAGE = 255


class DropDowns:
    """Their choices are on a hidden sheet, since a list within a rule can have no comma and few characters."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._rules: dict[tuple[str, ...], list[tuple[Tab, tuple[int, int, int, int], dict[str, object]]]] = {}

    def add(self, tab: Tab, cells: tuple[int, int, int, int], choices: Sequence[str], **rule: object) -> None:
        self._rules.setdefault(tuple(choices), []).append((tab, cells, rule))

    def finish(self) -> None:
        lists = self._document.bare_tab("Lists")
        lists.sheet.hide()
        for column, (choices, rules) in enumerate(self._rules.items()):
            for row, choice in enumerate(choices):
                lists.put(row, column, choice)
            source = f"='{lists.name}'!{cell(0, column, fixed=True)}:{cell(len(choices) - 1, column, fixed=True)}"
            for tab, cells, rule in rules:
                tab.sheet.data_validation(*cells, {"validate": "list", "source": source, **rule})


def shown(parameter: Parameter, value: Value) -> float | str:
    """Options appear by label, wherever the label reads back as the same option."""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return value
    text = parameter.text(value, labels=True)
    has_separator = isinstance(value, tuple) and any(set(each.label) & set(",;") for each in parameter.options)
    return parameter.text(value) if has_separator or checked(parameter, text) != value else text


def number_style(unit: Unit, numbers: Sequence[object]) -> Style:
    """No format hides a digit that matters, or shows a fraction as a percentage."""
    given = [number for number in numbers if isinstance(number, int | float)]
    if unit.style is UnitStyle.MONEY:
        has_fractions_of_cents = any(round(number, 2) != number and abs(number) < 100 for number in given)
        return {"num_format": Terms(unit.symbol).excel_format("#,##0.00###" if has_fractions_of_cents else "#,##0.00")}
    if any(number >= 10_000 for number in given):
        return {"num_format": "#,##0" if all(number == round(number) for number in given) else "#,##0.00"}
    return {}


def put_value(tab: Tab, row: int, column: int, parameter: Parameter, value: Value, drop_downs: DropDowns) -> None:
    """A single-valued input, or one cell of a table."""
    cells, content = (row, column, row, column), shown(parameter, value)
    style = AS_TEXT if parameter.kind is Kind.SELECTION else number_style(parameter.unit, [content])
    tab.put(row, column, content, EDITABLE, RIGHT, WRAPPED, style)
    if parameter.kind is Kind.FLAG:
        drop_downs.add(tab, cells, ["Yes", "No"])
    elif parameter.kind is Kind.CHOICE:
        drop_downs.add(tab, cells, [str(shown(parameter, option.key)) for option in parameter.options])
    elif parameter.kind is Kind.SELECTION:
        choices = ["All", *(str(shown(parameter, (option.key,))) for option in parameter.options)]
        drop_downs.add(tab, cells, choices, show_error=False, input_message="Choose one, or type several with commas.")
    else:
        validate_numbers(tab, cells, parameter)


def validate_numbers(tab: Tab, cells: tuple[int, int, int, int], parameter: Parameter) -> None:
    low, high = parameter.unit.minimum, parameter.unit.maximum
    kind = "integer" if parameter.kind is Kind.INTEGER else "decimal"
    rule = {"validate": kind, "criteria": "between", "minimum": low, "maximum": high}
    if parameter.none_means:
        own = cell(cells[0], cells[1])
        test = f'=IF(ISNUMBER({own}),AND({own}>={low},{own}<={high}),TRIM({own})="{parameter.none_means}")'
        rule = {"validate": "custom", "value": test}
    tab.sheet.data_validation(*cells, {**rule, "error_message": f"Enter {allowed_text(parameter)}."[:_LONGEST_MESSAGE]})
