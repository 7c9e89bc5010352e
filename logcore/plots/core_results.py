"""The figures that go with each result of an analysis of plugs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from logcore.plots import core_flow, core_nmr, routine
from logcore.plots.calibration import calibration_figures
from logcore.plots.mercury import mercury_figures

# By class name, since the classes of the workflows cannot be imported from here.
_FIGURES: dict[str, Callable[[Any], list[go.Figure]]] = {
    "BoyleResult": routine.boyle_figures,
    "CalibrationResult": calibration_figures,
    "ComparisonResult": routine.comparison_figures,
    "CouplingModelResult": core_nmr.coupled_rock_figures,
    "CouplingResult": core_nmr.coupling_figures,
    "CutoffResult": core_nmr.cutoff_figures,
    "ExchangeResult": core_nmr.exchange_figures,
    "FractureModelResult": core_nmr.fracture_response_figures,
    "FractureResult": core_nmr.fracture_figures,
    "GasResult": lambda result: core_flow.gas_figures(result.gas),
    "ImbibitionResult": routine.imbibition_figures,
    "KerogenResult": core_nmr.kerogen_figures,
    "KlinkenbergResult": core_flow.steady_figures,
    "MassBalanceResult": core_flow.balance_figures,
    "MercuryResult": mercury_figures,
    "PoreSizeResult": core_nmr.pore_size_figures,
    "RelaxivityResult": core_nmr.relaxivity_figures,
    "RestrictedDiffusionResult": core_nmr.pade_figures,
    "RoutineResult": routine.trend_figures,
    "SteadyFlowResult": core_flow.steady_figures,
    "StressResult": routine.stress_figures,
    "TransientMatchResult": core_flow.transient_figures,
    "TransientRunResult": core_flow.transient_figures,
    "ViscosityResult": core_nmr.viscous_oil_figures,
}


def figures_of(result: object) -> list[go.Figure]:
    """What ``--plot`` draws of a result, the main figure first."""
    return _FIGURES[type(result).__name__](result)
