"""Permeability of a tight plug from the pressure at its closed outlet, matched by simulation."""

from __future__ import annotations

import streamlit as st

from logcore.workflows.core.permeameter import analyse_transient

from .. import core_forms as forms
from ..widgets import Input

TITLE = "Transient pressure"
ORDER = 1

_FROM_RECORD = "Taken from the record if left blank."
_FIELDS = (
    *forms.CONDITIONS,
    Input("porosity", "Porosity (fraction)", help="At zero net stress."),
    Input("downstream_ml", "Downstream volume (mL)"),
    Input("initial_psia", "Initial pressure (psia)", help=_FROM_RECORD),
    Input("inlet_psia", "Inlet pressure (psia)", help=_FROM_RECORD),
    Input("confining_psia", "Confining pressure (psia)"),
    Input("compressibility_per_psi", "Pore compressibility (1/psi)"),
    Input("upstream_ml", "Upstream volume (mL)"),
    Input("slip_psi", "Klinkenberg b (psi)"),
)
_MATCH = (
    Input("valve_open_s", "Valve opened at (s)", help="If not at time zero."),
    Input("match_from_h", "Match from (h)", help="If blank, from 15 % into the run."),
    Input("porosity_sd", "Porosity error (fraction)"),
    forms.columns_box("time=1:min; outlet=3:psig"),
    forms.SHEET,
    forms.GAUGE,
)
_EXAMPLE = forms.EXAMPLE_PLUG | {
    "fluid": "CO2",
    "porosity": 0.12,
    "downstream_ml": 2.6,
    "initial_psia": 15.0,
    "inlet_psia": 1800.0,
    "confining_psia": 2600.0,
    "compressibility_per_psi": 7e-6,
    "upstream_ml": 1.2,
    "k_md": 0.0015,
}


def show() -> None:
    tasks = ("Match a record", "Plan a run")
    if st.radio("Task", tasks, horizontal=True, key="transient_task") == tasks[0]:
        file, is_example = forms.table("Time and outlet pressure", "transient", "transient.csv")
        values = forms.ask("transient", (*_FIELDS, *_MATCH), _EXAMPLE if is_example else None)
        values["table"] = file
    else:
        values = forms.ask("plan", (*_FIELDS, Input("k_md", "Permeability (mD)")), _EXAMPLE)
    if forms.filled(values, _FIELDS, "porosity", "downstream_ml"):
        forms.run("transient", analyse_transient, **values)
