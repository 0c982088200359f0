"""Asks where the author's own value of an input comes from."""

from PySide6.QtWidgets import QWidget

from sequela.parameters.declaration import Parameter
from sequela_app.window.state.session import Session
from sequela_app.window.widgets import dialogs


def ask_source(parent: QWidget, session: Session, parameter: Parameter) -> None:
    prompt = f'Where does your value of "{parameter.label}" come from? The report will cite it.'
    if (answer := dialogs.ask_text(parent, "Source", prompt, session.study.sources.get(parameter.key, ""))) is not None:
        session.set_source(parameter.key, answer)
