"""Pore connectivity from the log-log slope of spontaneous water uptake."""

from __future__ import annotations

from logcore.plots.routine import plot_imbibition
from logcore.workflows.core_plugs import core_imbibition

from .. import widgets
from ..widgets import Input
from . import shared

TITLE = "Imbibition"
ORDER = 6

_FIELDS = (
    Input("start_s", "Window from (s)", help="Found if left blank."),
    Input("end_s", "Window to (s)", help="Found if left blank."),
    Input("dry_mass_g", "Dry mass (g)", help="Only for readings of total weight."),
)


def show() -> None:
    file, _ = shared.table("Time and uptake", "imbibition", "imbibition.csv")
    values = shared.ask("imbibition", _FIELDS)
    result = widgets.remembered("imbibition", core_imbibition, file, **values)
    shared.show_result("imbibition", result, plot_imbibition(result.samples, result.results))
