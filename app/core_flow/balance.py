"""Pore volume and compressibility from the volumes pumped between equilibria."""

from __future__ import annotations

from logcore.workflows.core.permeameter import analyse_mass_balance

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Mass balance"
ORDER = 2

_FIELDS = (
    *forms.CONDITIONS,
    Input("dead_volume_ml", "Dead volume (mL)", help="Upstream and downstream together."),
    Input("volume_sd_ml", "Pump error (mL)", 0.01),
    Input("pressure_sd_psi", "Gauge error (psi)", 1.0),
    Input("compressibility_per_psi", "Known compressibility (1/psi)"),
    forms.SHEET,
    forms.GAUGE,
)
_EXAMPLE = forms.EXAMPLE_PLUG | {"fluid": "CO2", "dead_volume_ml": 3.8}


def show() -> None:
    file, is_example = forms.table("Stages", "balance", "stages.csv")
    values = forms.ask("balance", _FIELDS, _EXAMPLE if is_example else None)
    if not forms.filled(values, _FIELDS, "dead_volume_ml"):
        return
    forms.run("balance", analyse_mass_balance, file, **values)
