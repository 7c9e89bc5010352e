"""The T2 that parts bound from free fluid, from plugs measured saturated and drained."""

from __future__ import annotations

from logcore.workflows.core.calibrate import analyse_cutoff

from .. import core_forms as forms
from ..widgets import Input

TITLE = "T2 cutoff"
ORDER = 2

_FIELDS = (
    Input("swirr", "Irreducible saturation", help="A fraction, in place of a drained plug."),
    Input("saturation_sd", "Standard error of saturation", 0.02),
)


def show() -> None:
    files = forms.saturated_and_drained("cutoff")
    forms.run("cutoff", analyse_cutoff, *files, **forms.ask("cutoff", _FIELDS))
