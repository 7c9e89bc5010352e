"""The porosity-permeability trend of a set of plugs, and each plug's rock quality index."""

from __future__ import annotations

from logcore.plots.routine import plot_trend
from logcore.workflows.core_plugs import core_routine

from .. import widgets
from ..widgets import Input
from . import shared

TITLE = "Porosity-permeability"
ORDER = 9

_FIELDS = (
    Input("stress_psi", "Use rows at (psi)", help="If blank, the lowest stress."),
    *shared.COLUMNS,
)


def show() -> None:
    file, _ = shared.table("Routine plugs", "routine", "stress.csv")
    values = shared.ask("routine", _FIELDS)
    result = widgets.remembered("routine", core_routine, file, **values)
    shared.show_result("routine", result, plot_trend(result))
