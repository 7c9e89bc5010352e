"""Relaxation against viscosity by BPP theory, beside the T1 plateau of heavy oils and bitumen."""

from __future__ import annotations

from logcore.workflows.core.kerogen import analyse_viscosity

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Viscous oils"
ORDER = 10

_FIELDS = (
    Input("temperature_c", "Temperature (°C)", help="If the table does not give it."),
    Input("frequency_mhz", "Frequency (MHz)", help="If the table does not give it."),
    forms.SHEET,
)


def show() -> None:
    table, _ = forms.table("Table of oils", "oils", "oils.csv")
    forms.run("oils", analyse_viscosity, table, **forms.ask("oils", _FIELDS))
