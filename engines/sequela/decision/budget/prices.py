"""Which input is a strategy's own price, in any model."""

from sequela.parameters.declaration import Style
from sequela.parameters.table import Table
from sequela.parameters.values import Values
from sequela.study.study import Study


def price_of(study: Study, strategy: str) -> str | None:
    """The key of the cost that sets it apart from the comparator; of several, the one that it spends most on."""
    values, run = study.values_for(strategy), study.model.required_run()
    rivals = [
        study.values_for(name)
        for name in study.strategy_names
        if name != strategy and study.comparator in (name, strategy)
    ]

    def pays(key: str, payer: Values) -> bool:
        if study.definition is None:
            return study.inputs[key].is_used(payer)
        # A user's own model does not declare who uses what, but is quick to run.
        return run(halved(payer, key)).cost != run(payer).cost

    keys = [
        key
        for key, parameter in study.inputs.items()
        if parameter.unit.style is Style.MONEY
        and halved(values, key)[key] != values[key]
        and pays(key, values)
        and any(other[key] != values[key] or not pays(key, other) for other in rivals)
    ]
    if len(keys) < 2:
        return keys[0] if keys else None
    return min(keys, key=lambda key: run(halved(values, key)).cost)


def halved(values: Values, key: str) -> Values:
    price = values[key]
    if isinstance(price, Table):
        return values.updated({key: Table(price.axes, price.array / 2)})
    return values.updated({key: price / 2}) if isinstance(price, float) else values
