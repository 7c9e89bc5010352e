"""Surface relaxivity from a D-T2 map, or by regression on diffusion-encoded echoes."""

from __future__ import annotations

from logcore.workflows.core_nmr import examples
from logcore.workflows.core_nmr.diffusion import METHODS, measure_relaxivity

from .. import widgets
from ..widgets import Input
from .results import files_or_example, show_analysis

TITLE = "Relaxivity"
ORDER = 5


def show() -> None:
    about = "Add an instrument's parameter file with its data."
    files = files_or_example("Map or echoes", "relaxivity_files", examples.editing_trains(), about)
    values = widgets.inputs(
        "relaxivity",
        Input("method", "Method", "automatic", ("automatic", *METHODS)),
        Input("diffusion_time_ms", "Diffusion time (ms)", help="If the file does not give it."),
        Input("gradient_g_cm", "Steady gradient (G/cm)", help="If the file does not give it."),
        Input("long_echoes", "Long echoes", "from the file", ("from the file", 1, 2)),
        Input("tortuosity", "Tortuosity", help="Formation factor times porosity, if known."),
        Input("d0_um2_ms", "Bulk D (µm²/ms)", help="Fitted if blank."),
        Input("bulk_t2_ms", "Bulk T2 (ms)", help="3100 if blank."),
        Input("cut_ratio", "Cut ratio r", 1.0),
    )
    gradient = values.pop("gradient_g_cm")
    values["gradients_g_cm"] = () if gradient is None else (gradient,)
    values = {k: v for k, v in values.items() if v not in ("automatic", "from the file")}
    show_analysis(
        "relaxivity", widgets.remembered("relaxivity", measure_relaxivity, files, **values)
    )
