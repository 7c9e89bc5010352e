"""Pore volume and compressibility from the volumes pumped between equilibria."""

from __future__ import annotations

from logcore.plots.core_flow import plot_balance
from logcore.workflows.core_flow import core_balance

from .. import widgets
from ..widgets import Input
from . import shared

TITLE = "Mass balance"
ORDER = 2

_FIELDS = (
    *shared.CONDITIONS,
    Input("dead_volume_ml", "Dead volume (mL)", help="Upstream and downstream together."),
    Input("volume_sd_ml", "Pump error (mL)", 0.01),
    Input("pressure_sd_psi", "Gauge error (psi)", 1.0),
    Input("compressibility_per_psi", "Known compressibility (1/psi)"),
    shared.GAUGE,
)
_EXAMPLE = shared.EXAMPLE_PLUG | {"fluid": "CO2", "dead_volume_ml": 3.8}


def show() -> None:
    file, is_example = shared.table("Stages", "balance", "stages.csv")
    values = shared.ask("balance", _FIELDS, _EXAMPLE if is_example else None)
    if not shared.filled(values, _FIELDS, "dead_volume_ml"):
        return
    result = widgets.remembered("balance", core_balance, file, **values)
    shared.show_result("balance", result, plot_balance(result))
