"""The porosity-permeability trend of a set of plugs, and each plug's rock quality index."""

from __future__ import annotations

from logcore.workflows.core.routine import analyse_routine

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Porosity-permeability"
ORDER = 9

_FIELDS = (
    Input("stress_psi", "Use rows at (psi)", help="If blank, the lowest stress."),
    forms.columns_box("porosity=PHI; permeability=4:D"),
    forms.SHEET,
)


def show() -> None:
    file, _ = forms.table("Routine plugs", "routine", "stress.csv")
    values = forms.ask("routine", _FIELDS)
    forms.run("routine", analyse_routine, file, **values)
