"""The visitor's well: its files, the settings that they edited, and its interpretation."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from logcore.io.source import MemoryFile
from logcore.model.core import CoreSet
from logcore.workflows.interpretation import Interpretation
from logcore.workflows.job import Job, read_job
from logcore.workflows.resources import sample_path
from logcore.workflows.well import Well

from . import session, widgets

_SAMPLE_FILES = {
    "log": "well.las",
    "core": "core.csv",
    "job": "job.toml",
    "routine_core": "routine_core.csv",
}


@dataclass
class Edits:
    """Changes to the job, by dotted key. ``round`` keeps old boxes from outliving a reset."""

    made_for: tuple[MemoryFile | None, ...] = ()
    values: dict[str, Any] = field(default_factory=dict)
    round: int = 0

    def reset(self) -> None:
        self.values, self.round = {}, self.round + 1


def is_sample() -> bool:
    return not widgets.held_files("well_log")


def file(role: str) -> MemoryFile | None:
    """The upload for ``role``. The sample's files stand in only beside the sample's log."""
    if uploaded := widgets.held_files(f"well_{role}"):
        return uploaded[0]
    name = _SAMPLE_FILES[role]
    if is_sample() and sample_path(name).is_file():
        return session.remembered(f"sample:{role}", widgets.sample_file, name)
    return None


def core() -> CoreSet | MemoryFile | None:
    return session.handed_core() or file("core")


def edits() -> Edits:
    """The visitor's edits, which start afresh with each new log or job file."""
    held: Edits = st.session_state.setdefault("edits", Edits())
    files = file("log"), file("job")
    if held.made_for != files:
        held.made_for = files
        held.reset()
    return held


def job_from_file() -> Job:
    return session.remembered("job_file", read_job, file("job"))


def job() -> Job:
    return job_from_file().with_overrides(edits().values)


def interpretation() -> Interpretation:
    """The answers for the present files and settings. Only the steps that changed are redone."""
    log = file("log")
    assert log is not None
    well = session.remembered(
        "well",
        Well,
        log,
        core=core(),
        with_logs=widgets.held_files("well_with"),
        routine_core=file("routine_core"),
    )
    return session.remembered("interpretation", Well.interpret, well, job())
