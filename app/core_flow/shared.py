"""What these analyses' forms have in common."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from logcore.io.source import MemoryFile
from logcore.physics.real_gas import TEST_FLUIDS

from .. import widgets
from ..widgets import Input

FLUID = Input("fluid", "Fluid", options=(None, *TEST_FLUIDS))
CONDITIONS = (
    FLUID,
    Input("temperature_c", "Temperature (C)"),
    Input("diameter_mm", "Diameter (mm)"),
    Input("length_mm", "Length (mm)"),
)
EXAMPLE_PLUG = {"temperature_c": 23.0, "diameter_mm": 38.1, "length_mm": 76.2}
GAUGE = Input("gauge", "Table is in gauge pressure", False, help="Unless a title says otherwise.")
COLUMNS = (
    Input("porosity_column", "Porosity column", "", help="Its title. Found if left blank."),
    Input("permeability_column", "Permeability column", "", help="Its title. Found if left blank."),
)


def table(label: str, key: str, example: str) -> tuple[MemoryFile, bool]:
    """The upload, or the example until there is one; and whether it is the example."""
    sample = widgets.sample_file(f"core_flow/{example}")
    file = widgets.upload(label, f"{key}_file", example=sample) or sample
    return file, file is sample


def ask(key: str, fields: Sequence[Input], example: dict[str, Any] | None = None) -> dict[str, Any]:
    """The boxes that are filled in, by name.

    The example has boxes of its own, so that its plug's size never passes for a user's.
    """
    if example is not None:
        fields = [replace(one, default=example.get(one.name, one.default)) for one in fields]
    values = widgets.inputs(f"{key}_example" if example is not None else key, *fields)
    return {name: value for name, value in values.items() if value not in (None, "")}


def filled(values: dict[str, Any], fields: Sequence[Input], *names: str) -> bool:
    """Whether the named boxes have values. If not, ask for them."""
    missing = [one.label for one in fields if one.name in names and one.name not in values]
    if missing:
        st.info(f"Fill in: {', '.join(missing)}.")
    return not missing


def show_result(key: str, result: Any, figures: Sequence[Any], **more: Any) -> None:
    """A result's figures, with its table in place of any rows that its summary repeats."""
    summary = {name: value for name, value in result.summary().items() if name != "samples"}
    shown = {"summary": summary, "table": result.to_dataframe(), **more}
    widgets.show_result(key, notes=result.notes, figures=figures, **shown)
