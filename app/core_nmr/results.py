"""How every NMR analysis of plugs shows its result."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import streamlit as st

from logcore.io.source import MemoryFile
from logcore.io.table_writer import table_bytes
from logcore.model.errors import InputError
from logcore.plots.core_nmr_results import figures_of
from logcore.workflows.core_nmr.job_piece import job_with

from .. import widgets


def show_analysis(key: str, result: Any, job: MemoryFile | None = None) -> None:
    """Numbers, figures and downloads, and the job keys if the result has any."""
    files: dict[str, Any] = {}
    piece = None
    with suppress(InputError):
        piece = result.job_piece() if hasattr(result, "job_piece") else None
    if piece:
        files["job.toml"] = job_with(piece, job).to_toml()
    if hasattr(result, "to_dataframe"):
        files[f"{key}.csv"] = lambda: table_bytes(result.to_dataframe())
    widgets.show_result(
        key, result.summary(), notes=result.notes, figures=figures_of(result), files=files
    )
    if piece:
        with st.expander("Keys for the job file"):
            st.code(job_with(piece).to_toml(), language="toml")


def files_or_example(
    label: str, key: str, example: MemoryFile, help: str
) -> tuple[MemoryFile, ...]:
    """Several uploads, so that a parameter file can come with its data; or else the example."""
    files = widgets.uploads(label, key, help=help)
    if not files:
        offer_examples(key, example)
    return files or (example,)


def offer_examples(key: str, *examples: MemoryFile) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Showing a synthetic example.", width="content")
        for file in examples:
            label = f"Download {widgets.safe(file.name)}"
            widgets.download(label, file.data, file.name, key=f"example:{key}:{file.name}")
