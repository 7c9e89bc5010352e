"""Micro-fracture porosity and aperture, corrected for diffusion between fractures and pores."""

from __future__ import annotations

import streamlit as st

from logcore.model.settings.coupling import WATER_BULK_T2_MS, WATER_D0_UM2_MS
from logcore.workflows.core_nmr import examples
from logcore.workflows.core_nmr.coupling import analyse_fractures, model_fracture

from .. import widgets
from ..widgets import Input
from .results import files_or_example, show_analysis

TITLE = "Micro-fractures"
ORDER = 7

_ROCK = (
    Input("relaxivity_um_s", "Relaxivity (µm/s)", 10.0),
    Input("cementation", "Archie's m of the matrix", 2.0),
    Input("d0_um2_ms", "Bulk D (µm²/ms)", WATER_D0_UM2_MS),
    Input("bulk_t2_ms", "Bulk T2 (ms)", WATER_BULK_T2_MS),
)
_MODEL = Input("model", "Model", "exact", ("exact", "printed"))
_MATRIX_T2 = Input("matrix_t2_ms", "Matrix T2 (ms)", 103.5)


def show() -> None:
    ways = ("From a spectrum", "From its peaks", "Model a fracture")
    way = st.radio("Work", ways, horizontal=True, key="fracture_way", label_visibility="collapsed")
    if way == "Model a fracture":
        aperture = Input("aperture_um", "Aperture (µm)", 9.0)
        porosity = Input("matrix_porosity", "Matrix porosity", 0.165)
        values = widgets.inputs("fracture_model", *_ROCK, aperture, _MATRIX_T2, porosity)
        show_analysis(
            "fracture_model", widgets.remembered("fracture_model", model_fracture, **values)
        )
        return
    if way == "From its peaks":
        values = widgets.inputs(
            "fracture_peaks",
            *_ROCK,
            _MATRIX_T2,
            Input("fracture_t2_ms", "Fracture T2 (ms)", 241.9),
            Input("peak_porosity", "Area of the fracture peak", 0.084),
            Input("porosity", "Total porosity", 0.204),
            _MODEL,
        )
    else:
        example, about = examples.fractured_plug(), "A table of T2 and porosity, or echoes."
        files = files_or_example("Spectrum or echoes", "fracture_files", example, about)
        values = widgets.inputs(
            "fractures",
            *_ROCK,
            Input("porosity", "Total porosity", help="A fraction, if the amplitudes are not pu."),
            Input("split_ms", "Split (ms)", help="The saddle between the peaks if blank."),
            Input("min_t2_ms", "Pass over peaks below (ms)"),
            _MODEL,
        )
        values["spectrum"] = files
    show_analysis("fractures", widgets.remembered("fractures", analyse_fractures, **values))
