"""Surface relaxivity from a D-T2 map, or by regression on diffusion-encoded echoes."""

from __future__ import annotations

from logcore.workflows.core.diffusion import METHODS, analyse_relaxivity

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Relaxivity"
ORDER = 5

_FIELDS = (
    Input("method", "Method", options=(None, *METHODS), help="If blank, echoes if there are any."),
    Input("diffusion_time_ms", "Diffusion time (ms)", help="If the file does not give it."),
    Input("gradient_g_cm", "Steady gradient (G/cm)", help="If the file does not give it."),
    Input("long_echoes", "Long echoes", options=(None, 1, 2), help="If the file does not say."),
    Input("tortuosity", "Tortuosity", help="Formation factor times porosity, if known."),
    Input("diffusivity_um2_ms", "Bulk D (µm²/ms)", help="Fitted if blank."),
    forms.BULK_T2,
    Input("cut_ratio", "Cut ratio r", 1.0),
)


def show() -> None:
    about = "Add an instrument's parameter file with its data."
    files, _ = forms.files("Map or echoes", "relaxivity", "editing_trains.csv", about)
    values = forms.ask("relaxivity", _FIELDS)
    if "gradient_g_cm" in values:
        values["gradients_g_cm"] = (values.pop("gradient_g_cm"),)
    forms.run("relaxivity", analyse_relaxivity, files, **values)
