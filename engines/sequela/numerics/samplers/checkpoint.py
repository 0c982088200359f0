"""Metropolis chains in a file, so that a later command can continue them. It holds only arrays of plain numbers."""

import io
import zipfile
from dataclasses import fields

import numpy as np

from sequela.base.errors import InputError, Problem
from sequela.base.files import FilePath, read_bytes, write_atomically
from sequela.numerics.samplers.metropolis import Chains

FORMAT = "sequela-chains-1"
LIMIT_BYTES = 2**30


def write_chains(chains: Chains, path: FilePath) -> None:
    content = io.BytesIO()
    np.savez(content, format=FORMAT, **{field.name: getattr(chains, field.name) for field in fields(chains)})
    write_atomically(path, content.getvalue())


def read_chains(path: FilePath) -> Chains:
    content = io.BytesIO(read_bytes(path, LIMIT_BYTES))
    try:
        with np.lib.npyio.NpzFile(content, allow_pickle=False) as saved:
            if str(saved["format"]) == FORMAT:
                return Chains(
                    int(saved["seed"]),
                    int(saved["warm_up_blocks"]),
                    saved["first_shape"],
                    saved["root"],
                    float(saved["size"]),
                    tuple(saved["positions"]),
                    tuple(saved["log_densities"]),
                    int(saved["accepted"]),
                    str(saved["problem"]),
                )
    except (zipfile.BadZipFile, KeyError, ValueError, TypeError, OSError, EOFError):
        pass
    remedy = "Name a file that does not exist yet, to start afresh. This one has not been changed."
    raise InputError(Problem(str(path), "it is not a calibration's checkpoint, or it is damaged", remedy))
