"""Porosity and grain density from the expansion of a gas."""

from __future__ import annotations

from logcore.workflows.core.routine import analyse_boyle

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Boyle porosity"
ORDER = 7

_FIELDS = (
    Input("chamber_ml", "Sample chamber (mL)"),
    Input("reference_ml", "Reference volume (mL)"),
    Input("charged", "Charged first", options=("chamber", "reference")),
    forms.SHEET,
)
_EXAMPLE = {"chamber_ml": 60.0, "reference_ml": 20.0}


def show() -> None:
    file, is_example = forms.table("Expansions", "boyle", "boyle.csv")
    values = forms.ask("boyle", _FIELDS, _EXAMPLE if is_example else None)
    if not forms.filled(values, _FIELDS, "chamber_ml", "reference_ml"):
        return
    forms.run("boyle", analyse_boyle, file, **values)
