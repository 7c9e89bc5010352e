"""The rate at which spins pass between two pore systems, from T2-T2 maps."""

from __future__ import annotations

from logcore.model.errors import InputError
from logcore.workflows.core.kerogen import analyse_exchange

from .. import core_forms as forms
from ..widgets import Input

TITLE = "T2-T2 exchange"
ORDER = 9

_FIELDS = (
    Input("storage", "Storage times (ms)", "", help="One for each map, such as 10 50 250."),
    forms.SPLIT,
    Input("fast", "T1 of the fast site (ms)"),
    Input("slow", "T1 of the slow site (ms)"),
)


def show() -> None:
    about = "A map or its echoes for each storage time, or one table of their peaks."
    files, _ = forms.files("Maps, echoes or peaks", "exchange", "exchange.csv", about)
    values = forms.ask("exchange", _FIELDS)
    try:
        storage_ms = tuple(map(float, values.pop("storage", "").replace(",", " ").split()))
    except ValueError:
        raise InputError("the storage times are not numbers", remedy="Write 10 50 250.") from None
    if "fast" in values or "slow" in values:
        if not forms.filled(values, _FIELDS, "fast", "slow"):
            return
        values["t1_ms"] = values.pop("fast"), values.pop("slow")
    forms.run("exchange", analyse_exchange, files, storage_ms=storage_ms, **values)
