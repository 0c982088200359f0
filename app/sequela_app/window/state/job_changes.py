"""What a job changed in a study, so that it can go into one that was edited while the job ran."""

from dataclasses import replace
from typing import Any

from sequela.base.frozen import FrozenMap
from sequela.study.building import with_definition
from sequela.study.study import Study

_BY_KEY = ("datasets", "uncertainty", "sources", "scenarios", "analyses")
_WHOLE = ("title", "strategies", "comparator")


class JobChanges:
    def __init__(self, before: Study, after: Study, source: str) -> None:
        """`source` replaces the user's own for each value that the job replaces."""
        self._models = before.definition, after.definition
        before = self._with_model(before)
        self._values = {key: value for key, value in after.values.items() if value != before.values[key]}
        for key in self._values:
            if after.sources.get(key) == before.sources.get(key):
                after = after.with_source(key, source)
        self._before, self._after = before, after

    def are_in(self, study: Study) -> bool:
        if self._with_model(study).definition != study.definition:
            return False
        has_values = all(study.values[key] == value for key, value in self._values.items())
        return has_values and self._merged("datasets", study) == study.datasets

    def put_into(self, study: Study) -> Study:
        before, after, study = self._before, self._after, self._with_model(study)
        parts: dict[str, Any] = {name: self._merged(name, study) for name in _BY_KEY}
        parts |= {name: getattr(after, name) for name in _WHOLE if getattr(after, name) != getattr(before, name)}
        return replace(study, values=study.inputs.apply(study.values, self._values)[0], **parts)

    def _with_model(self, study: Study) -> Study:
        """With what the job changed in a user's own model, such as a fitted curve."""
        before, after = self._models
        if before is None or after is None or study.definition is None or before == after:
            return study
        return with_definition(study, study.definition.with_changes_of_names(before, after))

    def _merged(self, part: str, study: Study) -> FrozenMap[Any]:
        before, after, now = (getattr(each, part) for each in (self._before, self._after, study))
        kept = {key: each for key, each in now.items() if key in after or key not in before}
        return FrozenMap(kept | {key: each for key, each in after.items() if key not in before or each != before[key]})
