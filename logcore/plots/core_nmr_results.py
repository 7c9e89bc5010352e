"""The figures that go with each result of the NMR analyses of plugs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from logcore.plots import core_nmr
from logcore.plots.calibration import calibration_figures

# By the result's class name, so that drawing one analysis does not import them all.
_FIGURES: dict[str, Callable[[Any], list[go.Figure]]] = {
    "Calibration": calibration_figures,
    "CoupledRock": core_nmr.coupled_rock_figures,
    "Coupling": core_nmr.coupling_figures,
    "Cutoff": core_nmr.cutoff_figures,
    "Exchange": core_nmr.exchange_figures,
    "FractureResponse": core_nmr.fracture_response_figures,
    "Fractures": core_nmr.fracture_figures,
    "KerogenAnalysis": core_nmr.kerogen_figures,
    "PadeFit": core_nmr.pade_figures,
    "PoreSizeAnalysis": core_nmr.pore_size_figures,
    "Relaxivity": core_nmr.relaxivity_figures,
    "ViscousOils": core_nmr.viscous_oil_figures,
}


def figures_of(result: object) -> list[go.Figure]:
    """What ``--plot`` draws of a result."""
    return _FIGURES[type(result).__name__](result)
