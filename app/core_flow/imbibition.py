"""Pore connectivity from the log-log slope of spontaneous water uptake."""

from __future__ import annotations

from logcore.workflows.core.routine import analyse_imbibition

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Imbibition"
ORDER = 6

_FIELDS = (
    Input("start_s", "Window from (s)", help="Found if left blank."),
    Input("end_s", "Window to (s)", help="Found if left blank."),
    Input("dry_mass_g", "Dry mass (g)", help="Only for readings of total weight."),
    forms.SHEET,
)


def show() -> None:
    file, _ = forms.table("Time and uptake", "imbibition", "imbibition.csv")
    values = forms.ask("imbibition", _FIELDS)
    forms.run("imbibition", analyse_imbibition, file, **values)
