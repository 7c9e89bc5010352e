"""Pore radius, heterogeneity length and tortuosity from the diffusion of several fluids."""

from __future__ import annotations

from logcore.workflows.core_nmr import examples
from logcore.workflows.core_nmr.diffusion import fit_pores

from .. import widgets
from ..widgets import Input
from .results import show_analysis

TITLE = "Restricted diffusion"
ORDER = 4


def show() -> None:
    table = widgets.upload("Table of fluids", "pade_table", example=examples.fluid_diffusion())
    values = widgets.inputs(
        "pade",
        Input("diffusion_time_ms", "Diffusion time (ms)", help="If the table does not give it."),
        Input("temperature_c", "Temperature (°C)", help="Gives D0, if the table does not."),
        Input("pressure_psia", "Pressure (psia)"),
        Input("keep_water", "Fit water too", False),
    )
    show_analysis("pade", widgets.remembered("pade", fit_pores, table, **values))
