"""Relaxation against viscosity by BPP theory, beside the T1 plateau of heavy oils and bitumen."""

from __future__ import annotations

from logcore.workflows.core_nmr import examples
from logcore.workflows.core_nmr.kerogen import analyse_viscous_oils

from .. import widgets
from ..widgets import Input
from .results import show_analysis

TITLE = "Viscous oils"
ORDER = 10


def show() -> None:
    table = widgets.upload("Table of oils", "oils_table", example=examples.viscous_oils())
    values = widgets.inputs(
        "oils",
        Input("temperature_c", "Temperature (°C)", help="If the table does not give it."),
        Input("frequency_mhz", "Frequency (MHz)", help="If the table does not give it."),
    )
    show_analysis("oils", widgets.remembered("oils", analyse_viscous_oils, table, **values))
