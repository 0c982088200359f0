import pytest

import sequela


@pytest.mark.parametrize(
    ("example", "key"), [("diabetes-current", "generic.cvd_death_ratio"), ("diabetes-patients", "sglt2.death_ratio")]
)
def test_a_reduction_typed_as_a_ratio_is_cautioned_and_corrected(example, key):
    study = sequela.load(example).with_values({key: 0.14})
    (caution,) = [each for each in study.quick_cautions if each.key == key]
    corrected = study.with_values(caution.correction.changes)
    assert corrected.value(key) == 0.86 and key not in [each.key for each in corrected.quick_cautions]
