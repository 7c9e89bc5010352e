"""Core: the plug analyses.

Each is a module in one of the ``GROUPS`` packages, with a ``TITLE``, a ``show()`` and a docstring
whose first paragraph is shown under the title. ``ORDER`` places it in the list.
"""

from __future__ import annotations

import importlib
import pkgutil
from pathlib import Path
from types import ModuleType

import streamlit as st

from .. import widgets

GROUPS = {"core_nmr": "NMR", "core_flow": "Flow and routine"}


def analyses(group: str) -> dict[str, ModuleType]:
    """A group's analyses, by title."""
    found = pkgutil.iter_modules([str(Path(__file__).parents[1] / group)])
    modules = [importlib.import_module(f"..{group}.{one.name}", __package__) for one in found]
    titled = [module for module in modules if hasattr(module, "TITLE")]
    return {m.TITLE: m for m in sorted(titled, key=lambda m: (getattr(m, "ORDER", 99), m.TITLE))}


def show() -> None:
    with st.sidebar:
        group = st.radio(
            "Measurements",
            list(GROUPS),
            format_func=GROUPS.__getitem__,
            key="core_group",
            persist_state="session",
        )
        modules = analyses(group)
        title = st.radio(
            "Analysis", list(modules), key=f"analysis:{group}", persist_state="session"
        )
    if title is not None:
        widgets.heading(title, (modules[title].__doc__ or "").partition("\n\n")[0])
        modules[title].show()
