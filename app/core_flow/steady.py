"""Real-gas permeability from steady rates and pressures, with the Klinkenberg correction."""

from __future__ import annotations

from logcore.workflows.core.permeameter import analyse_steady_flow

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Steady state"
ORDER = 3

_FIELDS = (
    *forms.CONDITIONS,
    Input(
        "rate_at",
        "Rate metered at",
        options=(None, "inlet", "outlet", "mean", "atmosphere", "standard"),
        help="If blank, where its title says, or else at the inlet.",
    ),
    Input("viscosity_cp", "Liquid viscosity (cP)", help="For brine or oil, in place of a fluid."),
    forms.SAMPLE,
    forms.columns_box("rate=Q:mL/h; inlet=2:psig"),
    forms.SHEET,
    forms.GAUGE,
)
_EXAMPLE = forms.EXAMPLE_PLUG | {"fluid": "nitrogen"}


def show() -> None:
    file, is_example = forms.table("Rates and pressures", "steady", "steady.csv")
    values = forms.ask("steady", _FIELDS, _EXAMPLE if is_example else None)
    forms.run("steady", analyse_steady_flow, file, **values)
