"""Porosity, permeability and pore size by NMR, mercury, CT and routine analysis."""

from __future__ import annotations

from logcore.workflows.core.routine import compare_methods

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Compare methods"
ORDER = 10


def show() -> None:
    about = "They are joined on sample name."
    files, _ = forms.files("Tables of plugs", "compare", "methods.csv", about)
    values = forms.ask("compare", [Input("relaxivity_um_s", "Relaxivity (µm/s)")])
    forms.run("compare", compare_methods, *files, **values)
