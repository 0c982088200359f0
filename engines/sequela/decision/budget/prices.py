"""Which input is a strategy's own price, in any model."""

from sequela.parameters.declaration import Style
from sequela.parameters.table import Table
from sequela.parameters.values import Values
from sequela.study.study import Study


def price_of(study: Study, strategy: str) -> str | None:
    """The key of the cost that sets it apart from the comparator; of several, the one that it spends most on."""
    values = study.values_for(strategy)
    rivals = [name for name in study.strategy_names if name != strategy and study.comparator in (name, strategy)]
    keys = [
        key
        for key, parameter in study.inputs.items()
        if parameter.unit.style is Style.MONEY
        and parameter.is_used(values)
        and halved(values, key)[key] != values[key]
        and any(not parameter.is_used(other) or other[key] != values[key] for other in map(study.values_for, rivals))
    ]
    if len(keys) < 2:
        return keys[0] if keys else None
    return min(keys, key=lambda key: study.model.required_run()(halved(values, key)).cost)


def halved(values: Values, key: str) -> Values:
    price = values[key]
    if isinstance(price, Table):
        return values.updated({key: Table(price.axes, price.array / 2)})
    return values.updated({key: price / 2}) if isinstance(price, float) else values
