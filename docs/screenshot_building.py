"""Takes the pictures of building.md by working the editor through its steps.

Run `python -m docs.screenshot_building` after a change to the editor's look. It fails if that page quotes a figure or a
label that the window did not show.
"""

import sequela
from docs.screenshot import Photographer, photograph
from tests.window.editor.builder import Builder
from tests.window.editor.hiv import build_hiv


def follow_the_tutorial(user: Photographer, folder: object) -> None:
    builder = Builder(user)
    user.look()
    build_hiv(builder, lambda name="": user.take(f"building-{name}") if name else user.look())
    user.window.show_study(sequela.load("own-tree"))
    user.look()
    builder.select("Emergency department")
    user.take("building-tree")


if __name__ == "__main__":
    photograph("building.md", follow_the_tutorial)
