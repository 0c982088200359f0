import pytest

from installer.bundling.licenses import copy_package
from installer.pinning import applicable, package_name, pins


@pytest.mark.parametrize("name", [package_name(pin) for pin in applicable(pins("run"))])
def test_every_bundled_package_has_its_terms(name, tmp_path):
    assert copy_package(name, tmp_path).startswith(name)
    assert any(b"copyright" in text.read_bytes().lower() for text in (tmp_path / name).iterdir())
