"""Costs in the study's price year."""

from sequela.frozen import Array, Integers
from sequela.models.diabetes.grid import on_grid
from sequela.parameters.values import Values


class Prices:
    def __init__(self, values: Values) -> None:
        table = values.table("costs.price_index")
        self._values = values
        self._index: dict[int, float] = dict(zip(table.axes[0].starts, table.array.tolist(), strict=True))
        self._study_index = self._index[values.integer("settings.price_year")]

    def inflation(self, key: str) -> float:
        return self._study_index / self._index[self._values.integer(f"{key}.price_year")]

    def of(self, key: str) -> float:
        return self._values.number(key) * self.inflation(key)

    def on_grid(self, key: str, points: Integers | None = None) -> Array:
        return on_grid(self._values.table(key), points) * self.inflation(key)

    def by_key(self, key: str) -> dict[str, Array]:
        return {row: price * self.inflation(key) for row, price in self._values.table(key).by_key().items()}
