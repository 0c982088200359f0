"""Runs a benchmark's measurements in the first release and in this code, each in a process of its own."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

RELEASE = "3e348e7"
ROOT = Path(__file__).parents[2]


def add_release_option(parser):
    text = "a folder to keep the release in, so that later runs need not compile it again"
    parser.add_argument("--keep-release", type=Path, metavar="FOLDER", help=text)


@contextmanager
def release_folder(kept=None):
    with tempfile.TemporaryDirectory() as temporary:
        folder = (kept or Path(temporary)) / RELEASE
        if not folder.exists():
            archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                for member in files:
                    if member.isfile():
                        (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                        (folder / member.name).write_bytes(files.extractfile(member).read())
        yield folder


def environment_of(folder):
    paths = os.pathsep.join(str(folder / part) for part in (".", "engines", "app", "resources"))
    return os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"}


@contextmanager
def measuring(script, folder):
    """A function that calls a function of the script, by name, with the code in this folder."""
    command = [sys.executable, "-P", str(script)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=environment_of(folder), **pipes) as process:

        def call(*words):
            print(json.dumps(words), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield call
