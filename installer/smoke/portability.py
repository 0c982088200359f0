"""Checks that the bundle is whole, and works wherever it is put."""

from dataclasses import replace

from installer import checksums
from installer.project import MAIN_EXAMPLE, ROOT
from installer.smoke.expecting import require
from installer.smoke.laptop import NOBODY, Laptop, finish, tool, users_folder
from installer.smoke.window import open_and_close


def confinement(laptop: Laptop) -> None:
    """The user is not root, cannot write beside the program, and has no network and no Python."""
    script = 'echo "$(< /proc/self/status)"; command -v python python3; [ -w "$0" ] && echo writable; true'
    status = finish(laptop.start(tool("bash"), "-c", script, laptop.bundle))[0]
    require(f"Uid:\t{NOBODY}" in status and "writable" not in status and "/python" not in status, status)
    routes = finish(laptop.start(tool("cat"), "/proc/net/route"))[0]
    require(len(routes.splitlines()) <= 1, f"there is a network: {routes}")


def contents(laptop: Laptop) -> None:
    """Every file matches its checksum, and the manual and the licenses are there."""
    files = {file for file in laptop.bundle.rglob("*") if file.is_file()} - {laptop.bundle / checksums.NAME}
    require(files == checksums.listed(laptop.bundle).keys(), "the checksums do not list exactly the bundle's files")
    require(not checksums.damaged(laptop.bundle), "some files do not match their checksums")
    wanted = [f"_internal/sequela_resources/docs/{page.name}" for page in (ROOT / "docs").glob("*.md")]
    wanted += ["licenses/README.txt", "licenses/python/LICENSE.txt", "licenses/pyside6-essentials/THIRD-PARTY.txt"]
    absent = [name for name in wanted if laptop.bundle / name not in files]
    require(not absent, f"it lacks {absent}")


def second_launch(laptop: Laptop) -> None:
    """The first launch compiles, and the second does not, from another folder and with the program moved."""
    require(_compiles(laptop), "the first launch did not say that it was compiling")
    moved = laptop.bundle.rename(laptop.bundle.with_name("Moved"))
    try:
        require(not _compiles(replace(laptop, bundle=moved, documents=laptop.scratch)), "it compiled again")
    finally:
        moved.rename(laptop.bundle)


def upgrade(laptop: Laptop) -> None:
    """Another build of the same version does not use this one's compiled code."""
    build_id = laptop.bundle / "_internal/sequela/numerics/build-id"
    original = build_id.read_bytes()
    build_id.write_bytes(b"another build")
    try:
        require(_compiles(laptop), "it used the older build's cache")
    finally:
        build_id.write_bytes(original)


def unwritable_home(laptop: Laptop) -> None:
    """With no writable home it runs, the second launch compiles nothing, and the window opens."""
    homeless = replace(laptop, home=laptop.bundle / "README.txt" / "home", temporary=users_folder(laptop.scratch))
    require([_compiles(homeless), _compiles(homeless)] == [True, False], "it did not compile exactly once")
    open_and_close(homeless, MAIN_EXAMPLE)


def _compiles(laptop: Laptop) -> bool:
    return "Compiling" in laptop.run("run", MAIN_EXAMPLE)[1]
