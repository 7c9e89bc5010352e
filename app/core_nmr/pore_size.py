"""Pore radii from the T2 of water-filled plugs and a surface relaxivity."""

from __future__ import annotations

from logcore.lab.pore_size import SHAPE_FACTORS
from logcore.model.settings.coupling import WATER_BULK_T2_MS
from logcore.workflows.core_nmr import examples
from logcore.workflows.core_nmr.calibrate import pore_size_distribution

from .. import widgets
from ..widgets import Input
from .results import files_or_example, show_analysis

TITLE = "Pore size"
ORDER = 3


def show() -> None:
    example, about = examples.saturated_and_drained(), "A table of spectra, or instrument files."
    spectra = files_or_example("Spectra or echoes", "pore_size_files", example, about)
    values = widgets.inputs(
        "pore_size",
        Input("relaxivity_um_s", "Relaxivity (µm/s)", 10.0, help="Every radius scales with it."),
        Input("shape", "Pore shape", "sphere", tuple(SHAPE_FACTORS)),
        Input("bulk_t2_ms", "Bulk T2 (ms)", WATER_BULK_T2_MS),
    )
    result = widgets.remembered("pore_size", pore_size_distribution, spectra, **values)
    show_analysis("pore_size", result)
