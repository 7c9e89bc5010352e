"""How porosity and permeability fall with net stress."""

from __future__ import annotations

from logcore.workflows.core.routine import analyse_stress

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Stress dependence"
ORDER = 8

_FIELDS = (
    Input("stress_psi", "Reservoir net stress (psi)"),
    forms.columns_box("porosity=PHI; permeability=4:D"),
    forms.SHEET,
)


def show() -> None:
    file, _ = forms.table("Plugs under stress", "stress", "stress.csv")
    values = forms.ask("stress", _FIELDS)
    forms.run("stress", analyse_stress, file, **values)
