"""Micro-fracture porosity and aperture, corrected for diffusion between fractures and pores."""

from __future__ import annotations

import streamlit as st

from logcore.workflows.core.coupling import analyse_fractures, model_fracture

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Micro-fractures"
ORDER = 7

_ROCK = (
    Input("relaxivity_um_s", "Relaxivity (µm/s)"),
    Input("cementation", "Archie's m of the matrix", help="2 if blank."),
    Input("diffusivity_um2_ms", "Bulk D (µm²/ms)", help="2.3 if blank."),
    forms.BULK_T2,
)
_MODEL = Input("model", "Model", "exact", ("exact", "printed"))
_MATRIX_T2 = Input("matrix_t2_ms", "Matrix T2 (ms)", 103.5)
_FRACTURE = (
    *_ROCK,
    Input("aperture_um", "Aperture (µm)", 9.0),
    _MATRIX_T2,
    Input("matrix_porosity", "Matrix porosity", 0.165),
)
_PEAKS = (
    *_ROCK,
    _MATRIX_T2,
    Input("fracture_t2_ms", "Fracture T2 (ms)", 241.9),
    Input("peak_porosity", "Area of the fracture peak", 0.084),
    Input("porosity", "Total porosity", 0.204),
    _MODEL,
)
_SPECTRUM = (
    *_ROCK,
    Input("porosity", "Total porosity", help="A fraction, if the amplitudes are not pu."),
    forms.SPLIT,
    Input("min_t2_ms", "Pass over peaks below (ms)"),
    _MODEL,
    forms.SAMPLE,
)
_EXAMPLE = {"relaxivity_um_s": 10.0}


def show() -> None:
    ways = ("From a spectrum", "From its peaks", "Model a fracture")
    way = st.radio("Work", ways, horizontal=True, key="fracture_way", label_visibility="collapsed")
    if way == "Model a fracture":
        values = forms.ask("fracture_model", _FRACTURE, _EXAMPLE)
        needed = "relaxivity_um_s", "aperture_um", "matrix_t2_ms", "matrix_porosity"
        if forms.filled(values, _FRACTURE, *needed):
            forms.run("fracture_model", model_fracture, **values)
        return
    if way == "From its peaks":
        values = forms.ask("fracture_peaks", _PEAKS, _EXAMPLE)
    else:
        about = "A table of T2 and porosity, or echoes."
        files, is_example = forms.files("Spectrum or echoes", "fractures", "fractured.csv", about)
        values = forms.ask("fractures", _SPECTRUM, _EXAMPLE if is_example else None)
        values["spectrum"] = files
    if forms.filled(values, _ROCK, "relaxivity_um_s"):
        forms.run("fractures", analyse_fractures, **values)
