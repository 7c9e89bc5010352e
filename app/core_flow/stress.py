"""How porosity and permeability fall with net stress."""

from __future__ import annotations

from logcore.plots.routine import plot_stress
from logcore.workflows.core_plugs import core_stress

from .. import widgets
from ..widgets import Input
from . import shared

TITLE = "Stress dependence"
ORDER = 8

_FIELDS = (
    Input("stress_psi", "Reservoir net stress (psi)"),
    *shared.COLUMNS,
)


def show() -> None:
    file, _ = shared.table("Plugs under stress", "stress", "stress.csv")
    values = shared.ask("stress", _FIELDS)
    result = widgets.remembered("stress", core_stress, file, **values)
    shared.show_result("stress", result, plot_stress(result.samples, result.results))
