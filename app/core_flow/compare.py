"""Porosity, permeability and pore size by NMR, mercury, CT and routine analysis."""

from __future__ import annotations

from logcore.plots.routine import plot_comparison
from logcore.workflows.core_plugs import core_compare

from .. import widgets
from ..widgets import Input
from . import shared

TITLE = "Compare methods"
ORDER = 10


def show() -> None:
    first, is_example = shared.table("Table of plugs", "compare", "methods.csv")
    more = widgets.uploads("More tables, joined on sample name", "compare_more")
    files = more if more and is_example else (first, *more)
    values = shared.ask("compare", [Input("relaxivity_um_s", "Relaxivity (um/s)")])
    result = widgets.remembered("compare", core_compare, *files, **values)
    shared.show_result("compare", result, plot_comparison(result))
