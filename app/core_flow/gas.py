"""Density, viscosity, z factor and pseudo-pressure of a test fluid."""

from __future__ import annotations

from logcore.physics.real_gas import TEST_FLUIDS, gas_table
from logcore.plots.core_flow import plot_gas

from .. import widgets
from ..widgets import Input

TITLE = "Real-gas tables"
ORDER = 4


def show() -> None:
    values = widgets.inputs(
        "gas",
        Input("fluid", "Fluid", options=TEST_FLUIDS),
        Input("temperature_c", "Temperature (C)", 23.0),
        Input("max_pressure_psia", "Up to (psia)", 3000.0),
    )
    gas = widgets.remembered("gas", gas_table, **values)
    summary = {"vapour_pressure_psia": gas.vapour_pressure_psia}
    widgets.show_result("gas", summary, figures=plot_gas(gas), table=gas.to_dataframe())
