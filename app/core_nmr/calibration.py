"""Match core to a log, and fit the NMR permeability models to it. The result is a job file."""

from __future__ import annotations

import streamlit as st

from logcore.workflows.core.calibrate import REGRESSIONS, calibrate

from .. import core_forms as forms
from .. import widgets
from ..widgets import Input

TITLE = "Calibrate a log"
ORDER = 1

_FIELDS = (
    Input("depth_shift", "Known depth shift", help="Left blank, it is searched for."),
    Input("max_shift", "Largest shift", help="In the log's unit; 5 m if blank."),
    Input("match_curve", "Curve to match", "", help="The log's porosity if blank."),
    Input("regression", "SDR regression", "log", REGRESSIONS),
    forms.columns_box("depth=OrigDepth; t2lm=2:s"),
    forms.SHEET,
    Input("relaxivity_um_s", "Relaxivity (µm/s)", help="Gives pore sizes from the spectra."),
    Input("effective", "Leave out clay-bound water", False),
    Input("free_exponents", "Fit the exponents", False),
)


def show() -> None:
    left, right = st.columns(2)
    with left:
        help_text = "Depth, porosity and permeability. With free fluid or T2LM it needs no log."
        table = widgets.upload("Table of plugs", "calibrate_table", help=help_text)
    with right:
        log = widgets.upload("Log (optional)", "calibrate_log")
    with st.expander("Plug spectra, job file and settings"):
        first, second, third = st.columns(3)
        with first:
            spectra = widgets.uploads("Saturated spectra or echoes", "calibrate_spectra")
        with second:
            drained = widgets.uploads("Drained spectra or echoes", "calibrate_drained")
        with third:
            job = widgets.upload("Job file", "calibrate_job")
        values = forms.ask("calibrate", _FIELDS)
    if not (table or log or spectra):
        table, log = forms.example_file("plugs.csv"), forms.example_file("nmr_log.csv")
        forms.offer_examples("calibrate", table, log)
    elif not (table or spectra):
        st.info("Add the table of plugs.")
        return
    files = {"spectra": spectra or None, "drained": drained or None, "job": job}
    result = widgets.remembered("calibration", calibrate, table, log, **files, **values)
    forms.show_analysis("calibration", result, job)
