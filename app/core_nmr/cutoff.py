"""The T2 that parts bound from free fluid, from plugs measured saturated and drained."""

from __future__ import annotations

import streamlit as st

from logcore.workflows.core_nmr import examples
from logcore.workflows.core_nmr.calibrate import calibrate_cutoff

from .. import widgets
from ..widgets import Input
from .results import files_or_example, show_analysis

TITLE = "T2 cutoff"
ORDER = 2


def show() -> None:
    left, right = st.columns(2)
    with left:
        example, about = examples.saturated_and_drained(), "One table may hold both states."
        saturated = files_or_example("Saturated spectra or echoes", "cutoff_full", example, about)
    with right:
        drained = widgets.uploads("Drained spectra or echoes", "cutoff_drained")
    values = widgets.inputs(
        "cutoff",
        Input("swirr", "Irreducible saturation", help="A fraction, in place of a drained plug."),
        Input("saturation_sd", "Standard error of saturation", 0.02),
    )
    result = widgets.remembered("cutoff", calibrate_cutoff, saturated, drained, **values)
    show_analysis("cutoff", result)
