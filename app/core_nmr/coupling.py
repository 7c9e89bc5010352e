"""How far diffusion mixes micro- and macropores, the irreducible water, and the spectral cutoff."""

from __future__ import annotations

import streamlit as st

from logcore.lab.coupled_rock import model_coupled_rock
from logcore.workflows.core_nmr import examples
from logcore.workflows.core_nmr.coupling import analyse_coupling

from .. import widgets
from ..widgets import Input
from .results import files_or_example, show_analysis

TITLE = "Micro-macro coupling"
ORDER = 6

_MICROPORE_T2 = Input("micropore_t2_ms", "Micropore T2 (ms)", help="The drained plug's peak.")
_MODELS = {
    "Model a pore": (
        Input("alpha", "Coupling, alpha", 10.0),
        Input("beta", "Micropore share, beta", 0.5),
        Input("eta", "Aspect ratio, eta", 100.0),
    ),
    "Model a sandstone": (
        Input("relaxivity_um_s", "Relaxivity (µm/s)", 7.0),
        Input("radius_um", "Modal pore radius (µm)", 24.0),
        Input("micropore_radius_um", "Half-spacing of the clay (µm)", 0.03),
        Input("swirr", "Irreducible saturation", 0.3),
        Input("width_decades", "Spread of radii (decades)", 0.135),
        Input("d0_um2_ms", "Bulk D (µm²/ms)", 2.3),
    ),
    "Model a grainstone": (
        Input("relaxivity_um_s", "Relaxivity (µm/s)", 0.3),
        Input("radius_um", "Grain radius (µm)", 50.0),
        Input("micropore_radius_um", "Micropore radius (µm)", 0.01),
        Input("porosity", "Total porosity", 0.55),
        Input("macroporosity", "Porosity between grains", 0.3),
        Input("grain_formation_factor", "Formation factor of a grain"),
        Input("d0_um2_ms", "Bulk D (µm²/ms)", 2.3),
    ),
}


def _from_spectra() -> None:
    left, right = st.columns(2)
    with left:
        example, about = examples.saturated_and_drained(), "One table may hold both states."
        saturated = files_or_example(
            "Saturated spectrum or echoes", "coupling_full", example, about
        )
    with right:
        drained = widgets.uploads("Drained spectrum or echoes", "coupling_drained")
    values = widgets.inputs(
        "coupling",
        _MICROPORE_T2,
        Input("split_ms", "Split (ms)", help="The saddle between the peaks if blank."),
        Input("bulk_t2_ms", "Bulk T2 (ms)", help="3100 if blank."),
        Input("sample", "Plug", "", help="In a file of several."),
    )
    values["sample"] = values["sample"] or None
    result = widgets.remembered("coupling", analyse_coupling, saturated, drained, **values)
    show_analysis("coupling", result)


def show() -> None:
    ways = ("From spectra", "From two readings", *_MODELS)
    way = st.radio("Work", ways, horizontal=True, key="coupling_way", label_visibility="collapsed")
    if way in _MODELS:
        values = widgets.inputs(way, *_MODELS[way])
        show_analysis(
            "coupling_model", widgets.remembered("pore_model", model_coupled_rock, **values)
        )
    elif way == "From spectra":
        _from_spectra()
    else:
        values = widgets.inputs(
            "coupling_readings",
            Input("micropore_share", "Share of the short peak", 0.26),
            Input("time_ratio", "Long peak's T2 over the drained plug's", 4.4),
            _MICROPORE_T2,
        )
        show_analysis("coupling", analyse_coupling(**values))
