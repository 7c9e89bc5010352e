"""The files that an analysis of plugs can leave: job keys, a table and figures."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from logcore.io.atomic import PathLike, write_all
from logcore.model.errors import InputError
from logcore.workflows.job import Job


def _output_bytes(result: Any, suffix: str, job: Job | None) -> bytes:
    has_table = hasattr(result, "to_dataframe")
    if suffix == ".toml" and job is not None:
        return job.to_toml().encode()
    if suffix in (".csv", ".xlsx") and has_table:
        from logcore.io.table_writer import table_bytes

        return table_bytes(result.to_dataframe(), suffix)
    kinds = [".toml for its job keys"] * (job is not None) + [
        ".csv or .xlsx for its table"
    ] * has_table
    raise InputError("this analysis writes no such file", remedy=f"Use {', or '.join(kinds)}.")


def _page(result: Any) -> bytes:
    from logcore.io.html import figures_html
    from logcore.plots.core_nmr_results import figures_of

    return figures_html(figures_of(result)).encode("utf-8", "replace")


def write_outputs(
    result: Any,
    outputs: Sequence[PathLike] = (),
    plot: PathLike | None = None,
    *,
    job: Job | None = None,
    inputs: Iterable[object] = (),
) -> None:
    """Write ``job`` or the result's table to each output, by its suffix, and figures to ``plot``.

    Either all are written, or none.
    """
    files = [
        (path, partial(_output_bytes, result, Path(path).suffix.lower(), job)) for path in outputs
    ]
    write_all([*files, (plot, partial(_page, result))], list(inputs))
