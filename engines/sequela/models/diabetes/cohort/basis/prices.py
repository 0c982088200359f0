"""Costs in the study's price year."""

from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.cohort.basis.grid import on_grid
from sequela.models.price_index import PriceIndex


class Prices(PriceIndex):
    def of(self, key: str) -> float:
        return self._values.number(key) * self.inflation(key)

    def on_grid(self, key: str, points: Integers | None = None) -> Array:
        return on_grid(self._values.table(key), points) * self.inflation(key)

    def by_key(self, key: str) -> dict[str, Array]:
        return {row: price * self.inflation(key) for row, price in self._values.table(key).by_key().items()}
