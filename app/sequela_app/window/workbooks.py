"""Excel in and out."""

from sequela_app.window.workbench import Workbench


def install(workbench: Workbench) -> None:
    pass
