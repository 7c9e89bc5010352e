"""Throat sizes, Swanson permeability, Thomeer pore systems, and the scale from T2 to throats."""

from __future__ import annotations

from typing import Any

from logcore.io.tables import table_bytes
from logcore.physics.capillary import MERCURY_ANGLE_DEG, MERCURY_TENSION_DYN_CM
from logcore.plots.mercury import plot_mercury
from logcore.workflows.core_mercury import core_micp

from .. import widgets
from ..widgets import Input
from . import shared

TITLE = "Mercury injection"
ORDER = 5

_FIELDS = (
    Input("porosity", "Porosity (fraction)", help="If the table gives none."),
    Input("conformance_psia", "Conformance up to (psia)", help="Found if blank; 0 for none."),
    Input("pore_systems", "Pore systems", options=(None, 1, 2), help="Found if blank."),
    Input("sample", "Only this plug", "", help="Its name, to see its fits."),
    Input("holds", "Values are", options=(None, "mercury", "wetting", "bulk", "volume")),
    Input("tension_dyn_cm", "Tension (dyn/cm)", MERCURY_TENSION_DYN_CM),
    Input("contact_angle_deg", "Contact angle (degrees)", MERCURY_ANGLE_DEG),
    shared.GAUGE,
)


def show() -> None:
    file, is_example = shared.table("Mercury curves", "mercury", "mercury.csv")
    example = widgets.sample_file("core_flow/mercury_t2.csv") if is_example else None
    t2 = widgets.upload("Water-saturated T2 (optional)", "mercury_t2", example=example)
    study = widgets.remembered("mercury", core_micp, file, t2=t2, **shared.ask("mercury", _FIELDS))
    files: dict[str, Any] = {"curves.csv": lambda: table_bytes(study.curves_dataframe())}
    if study.scale():
        files["capillary.toml"] = study.job_toml()
    summary = {
        name: value for name, value in study.summary(brief=True).items() if name != "samples"
    }
    shared.show_result("mercury", study, plot_mercury(study), summary=summary, files=files)
