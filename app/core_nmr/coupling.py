"""How far diffusion mixes micro- and macropores, the irreducible water, and the spectral cutoff."""

from __future__ import annotations

import streamlit as st

from logcore.workflows.core.coupling import analyse_coupling, model_coupling

from .. import core_forms as forms
from ..widgets import Input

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
        Input("diffusivity_um2_ms", "Bulk D (µm²/ms)", 2.3),
    ),
    "Model a grainstone": (
        Input("relaxivity_um_s", "Relaxivity (µm/s)", 0.3),
        Input("radius_um", "Grain radius (µm)", 50.0),
        Input("micropore_radius_um", "Micropore radius (µm)", 0.01),
        Input("porosity", "Total porosity", 0.55),
        Input("macroporosity", "Porosity between grains", 0.3),
        Input("grain_formation_factor", "Formation factor of a grain"),
        Input("diffusivity_um2_ms", "Bulk D (µm²/ms)", 2.3),
    ),
}
_SPECTRA = (_MICROPORE_T2, forms.SPLIT, forms.BULK_T2, forms.SAMPLE)
_READINGS = (
    Input("micropore_share", "Share of the short peak", 0.26),
    Input("time_ratio", "Long peak's T2 over the drained plug's", 4.4),
    _MICROPORE_T2,
)


def show() -> None:
    ways = ("From spectra", "From two readings", *_MODELS)
    way = st.radio("Work", ways, horizontal=True, key="coupling_way", label_visibility="collapsed")
    if way in _MODELS:
        forms.run("coupling_model", model_coupling, **forms.ask(way, _MODELS[way]))
    elif way == "From spectra":
        files = forms.saturated_and_drained("coupling")
        forms.run("coupling", analyse_coupling, *files, **forms.ask("coupling", _SPECTRA))
    else:
        forms.run("coupling", analyse_coupling, **forms.ask("coupling_readings", _READINGS))
