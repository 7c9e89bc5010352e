"""Density, viscosity, z factor and pseudo-pressure of a test fluid."""

from __future__ import annotations

from logcore.physics.real_gas import TEST_FLUIDS, USUAL_PRESSURES_PSIA
from logcore.workflows.core.permeameter import tabulate_gas

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Real-gas tables"
ORDER = 4


def show() -> None:
    fields = (
        Input("fluid", "Fluid", options=TEST_FLUIDS),
        Input("temperature_c", "Temperature (°C)", 23.0),
        Input("highest_psia", "Up to (psia)", 3000.0),
    )
    values = forms.ask("gas", fields)
    if forms.filled(values, fields, "temperature_c", "highest_psia"):
        highest_psia = values.pop("highest_psia")
        pressures = [*(p for p in USUAL_PRESSURES_PSIA if p < highest_psia), highest_psia]
        forms.run("gas", tabulate_gas, pressure_psia=pressures, **values)
