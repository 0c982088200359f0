"""The study as it was exported, which a workbook carries so that an import can tell who changed what."""

import base64
import hashlib
import json
import zlib
from dataclasses import replace

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import FrozenMap
from sequela.study.dataset import Dataset
from sequela.study.file import LIMIT_BYTES, study_document, study_from_bytes
from sequela.study.study import Study

STAND_IN = Dataset(["not_recorded"], [[0.0]])
"""For a data set without which the study would not be valid, such as a user's own people."""


def packed(study: Study) -> str:
    """Without its data sets and findings, which may be large."""
    stand_in = {"columns": STAND_IN.columns, "rows": STAND_IN.array.tolist()}
    stand_ins = {name: stand_in for name in study.datasets if name in study.model.run_datasets}
    document = study_document(study) | {"datasets": stand_ins, "findings": {}}
    return base64.b64encode(zlib.compress(json.dumps(document, separators=(",", ":")).encode())).decode()


def unpacked(text: str, file: str, current: Study) -> Study:
    """With the data sets of the current study, since only their fingerprints were recorded."""
    try:
        content = zlib.decompressobj().decompress(base64.b64decode(text), LIMIT_BYTES)
        exported = study_from_bytes(content, file)
        return replace(exported, datasets=FrozenMap({**exported.datasets, **current.datasets}))
    except (ValueError, zlib.error):
        remedy = 'Unhide the sheet "Record" and delete it. Everything that differs from the study is then imported.'
        raise InputError(Problem(file, "Sequela's own record has been edited", remedy)) from None


def fingerprint(dataset: Dataset) -> str:
    """To single precision, so that a trip through Excel does not change it."""
    with np.errstate(over="ignore"):
        numbers = (dataset.array + 0.0).astype("<f4")
    return hashlib.sha256(repr(dataset.columns).encode() + numbers.tobytes()).hexdigest()[:16]
