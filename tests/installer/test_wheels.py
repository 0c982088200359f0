from installer.pinning import applicable, package_name, pins
from installer.wheels import PLATFORMS


def names(purpose, platform, python):
    return set(map(package_name, applicable(pins(purpose), PLATFORMS[platform].markers(python))))


def test_pins_are_chosen_for_the_other_computer_and_not_for_this_one():
    assert names("bundle", "windows", "3.11") - names("bundle", "linux", "3.11") == {"pefile", "pywin32-ctypes"}
    assert names("bundle", "macos", "3.11") - names("bundle", "linux", "3.11") == {"macholib"}
    assert "importlib-metadata" in names("test", "windows", "3.11") - names("test", "windows", "3.13")
