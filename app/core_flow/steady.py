"""Real-gas permeability from steady rates and pressures, with the Klinkenberg correction."""

from __future__ import annotations

from logcore.plots.core_flow import plot_steady
from logcore.workflows.core_flow import core_steady

from .. import widgets
from ..widgets import Input
from . import shared

TITLE = "Steady state"
ORDER = 3

_FIELDS = (
    *shared.CONDITIONS,
    Input(
        "rate_at",
        "Rate metered at",
        options=(None, "inlet", "outlet", "mean", "atmosphere", "standard"),
        help="If blank, where its title says, or else at the inlet.",
    ),
    Input("viscosity_cp", "Liquid viscosity (cP)", help="For brine or oil, in place of a fluid."),
    shared.GAUGE,
)
_EXAMPLE = shared.EXAMPLE_PLUG | {"fluid": "nitrogen"}


def show() -> None:
    file, is_example = shared.table("Rates and pressures", "steady", "steady.csv")
    values = shared.ask("steady", _FIELDS, _EXAMPLE if is_example else None)
    result = widgets.remembered("steady", core_steady, file, **values)
    shared.show_result("steady", result, plot_steady(result))
