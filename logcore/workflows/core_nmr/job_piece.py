"""An analysis's job keys as a job file, alone or laid over the user's own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from logcore.workflows.job import Job, JobSource, Overrides, read_job


def _rounded(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: item if key == "intervals" else _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.6g}") if isinstance(value, float) else value


def job_with(piece: Mapping[str, Any], job: JobSource = None, overrides: Overrides = ()) -> Job:
    """``job`` with the keys of a result's ``job_piece()``.

    >>> job_with({"permeability": {"coates_c": 9.8479368}}).permeability.coates_c
    9.84794
    """
    keys = {
        f"{section}.{key}": value
        for section, values in _rounded(piece).items()
        for key, value in values.items()
    }
    return read_job(job, overrides).with_overrides(keys)
