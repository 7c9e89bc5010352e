"""Porosity and grain density from the expansion of a gas."""

from __future__ import annotations

from logcore.plots.routine import plot_boyle
from logcore.workflows.core_plugs import core_boyle

from .. import widgets
from ..widgets import Input
from . import shared

TITLE = "Boyle porosity"
ORDER = 7

_FIELDS = (
    Input("chamber_ml", "Sample chamber (mL)"),
    Input("reference_ml", "Reference volume (mL)"),
    Input("charged", "Charged first", options=("chamber", "reference")),
)
_EXAMPLE = {"chamber_ml": 60.0, "reference_ml": 20.0}


def show() -> None:
    file, is_example = shared.table("Expansions", "boyle", "boyle.csv")
    values = shared.ask("boyle", _FIELDS, _EXAMPLE if is_example else None)
    if not shared.filled(values, _FIELDS, "chamber_ml", "reference_ml"):
        return
    result = widgets.remembered("boyle", core_boyle, file, **values)
    shared.show_result("boyle", result, plot_boyle(result.samples, result.results))
