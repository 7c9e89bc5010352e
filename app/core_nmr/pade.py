"""Pore radius, heterogeneity length and tortuosity from the diffusion of several fluids."""

from __future__ import annotations

from logcore.workflows.core.diffusion import analyse_restricted_diffusion

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Restricted diffusion"
ORDER = 4

_FIELDS = (
    Input("diffusion_time_ms", "Diffusion time (ms)", help="If the table does not give it."),
    Input("temperature_c", "Temperature (°C)", help="Gives D0, if the table does not."),
    Input("pressure_psia", "Pressure (psia)"),
    forms.SHEET,
    Input("keep_water", "Fit water too", False),
)


def show() -> None:
    table, _ = forms.table("Table of fluids", "pade", "fluids.csv")
    forms.run("pade", analyse_restricted_diffusion, table, **forms.ask("pade", _FIELDS))
