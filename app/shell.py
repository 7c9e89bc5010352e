"""The frame around every page: navigation, and errors shown as messages."""

from __future__ import annotations

import importlib
from functools import partial
from pathlib import Path

import streamlit as st

from . import session, widgets

# Each page's module in views/, which is also its address, and its title.
PAGES = {
    "well": "Well",
    "depth": "One depth",
    "core_to_log": "Core to log",
    "lab": "Lab NMR",
    "core": "Core",
    "pore": "Pore scale",
    "field": "Field",
}


def _show(name: str) -> None:
    with widgets.errors_shown():
        importlib.import_module(f".views.{name}", __package__).show()


def run() -> None:
    st.set_page_config(page_title="logcore", layout="wide")
    st.html(Path(__file__).with_name("style.css"))
    pages = {
        name: st.Page(partial(_show, name), title=title, url_path=name, default=name == "well")
        for name, title in PAGES.items()
    }
    session.register_pages(pages)
    st.navigation(list(pages.values()), position="top").run()
