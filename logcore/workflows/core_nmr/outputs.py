"""The files that an analysis of plugs can leave: job keys, a table and figures."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from logcore.io.atomic import PathLike, atomic_output, check_output
from logcore.model.errors import InputError, in_file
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
    inputs, paths = list(inputs), [*outputs, *([plot] if plot else [])]
    places = [Path(path).resolve() for path in paths]
    contents = []
    for path, place in zip(paths, places, strict=True):
        check_output(path, inputs)
        if places.count(place) > 1:
            raise InputError("two outputs have this name", file=str(path), remedy="Rename one.")
    for path in outputs:
        with in_file(str(path)):
            contents.append(_output_bytes(result, Path(path).suffix.lower(), job))
    if plot:
        from logcore.io.html import figures_html
        from logcore.plots.core_nmr_results import figures_of

        contents.append(figures_html(figures_of(result)).encode("utf-8", "replace"))
    with ExitStack() as all_or_none:
        for path, data in zip(paths, contents, strict=True):
            all_or_none.enter_context(atomic_output(path, inputs)).write(data)
