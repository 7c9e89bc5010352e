"""The rate at which spins pass between two pore systems, from T2-T2 maps."""

from __future__ import annotations

from logcore.model.errors import InputError
from logcore.workflows.core_nmr import examples
from logcore.workflows.core_nmr.kerogen import analyse_exchange

from .. import widgets
from ..widgets import Input
from .results import files_or_example, show_analysis

TITLE = "T2-T2 exchange"
ORDER = 9


def show() -> None:
    about = "A map or its echoes for each storage time, or one table of their peaks."
    files = files_or_example(
        "Maps, echoes or peaks", "exchange_files", examples.exchange_peaks(), about
    )
    values = widgets.inputs(
        "exchange",
        Input("storage", "Storage times (ms)", "", help="One for each map, such as 10 50 250."),
        Input("split_ms", "Split (ms)", help="The saddle between the peaks if blank."),
        Input("fast", "T1 of the fast site (ms)"),
        Input("slow", "T1 of the slow site (ms)"),
    )
    try:
        storage_ms = tuple(map(float, values["storage"].replace(",", " ").split()))
    except ValueError:
        raise InputError("the storage times are not numbers", remedy="Write 10 50 250.") from None
    t1_ms = values["fast"], values["slow"]
    options = {"split_ms": values["split_ms"], "t1_ms": None if None in t1_ms else t1_ms}
    result = widgets.remembered("exchange", analyse_exchange, files, storage_ms, **options)
    show_analysis("exchange", result)
