"""Keeps users' words from being read as markup or as shortcuts."""

import html

from sequela.base.errors import without_commands


def escaped(text: str, color: str = "") -> str:
    markup = html.escape(without_commands(text)).replace("\n", "<br>")
    return f'<span style="color:{color}">{markup}</span>' if color else markup


def fine_print(markup: str) -> str:
    return f'<span style="font-size:12px">{markup}</span>'


def tip(text: str) -> str:
    """A tooltip that wraps, and is never taken for markup."""
    return f"<qt>{escaped(text)}</qt>" if text else ""


def literal(text: str) -> str:
    """For buttons, tabs and menus, which read an ampersand as the mark of a shortcut."""
    return text.replace("&", "&&")
