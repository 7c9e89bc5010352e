"""From plugs and a job to what the tool would see."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from logcore.interpret.responses.mix import USUAL_T1_NOTE, Mix, Prediction, predict_mix
from logcore.interpret.responses.plugs import as_responses, on_log_depths
from logcore.interpret.responses.response import ResponseSet
from logcore.interpret.responses.setting import Setting, resolve_setting
from logcore.io.atomic import PathLike
from logcore.io.responses import read_core_or_responses, write_responses
from logcore.io.source import Source
from logcore.model.core import CoreSet
from logcore.model.errors import InputError, Note
from logcore.workflows.job import Job, JobSource, Overrides, read_job

if TYPE_CHECKING:
    import pandas as pd

    from logcore.interpret.composition.planning import Resolvability


def _prepare(
    core: Source | pd.DataFrame | CoreSet | ResponseSet | None, job: Job
) -> tuple[ResponseSet, ResponseSet, Setting]:
    """The responses as they are, the same at the log's depths, and the setting."""
    responses = as_responses(None if core is None else read_core_or_responses(core), job.core)
    unit = job.log.depth_unit or responses.depth_unit
    setting = resolve_setting(
        job.tool, job.reservoir, job.pores, core_pores=responses.pores, depth_unit=unit
    )
    return responses, on_log_depths(responses, unit, job.core), setting


def forward(
    core: Source | pd.DataFrame | CoreSet | ResponseSet | None,
    job: JobSource = None,
    mix: Mix | None = None,
    overrides: Overrides = (),
    *,
    saturation: float | None = None,
    depth: float | None = None,
) -> Prediction:
    """The T2app and T1-T2app that the job's tool would see of ``mix`` in the cored rock.

    ``core`` is a core table or saved responses; with None the responses are modelled from pore
    size. ``mix`` gives shares of the hydrocarbon volume, as ``"C1=0.3,C2=0.7"`` or a mapping.
    ``saturation`` is the hydrocarbon's share of the macropores, by default what the as-received
    plug leaves. ``depth`` picks the plugs and the reservoir conditions.

    >>> seen = forward(None, {"tool": {"name": "mrex"}}, "C1=0.3,C2=0.7")
    >>> list(seen.fluids)
    ['C1', 'C2']
    """
    responses, placed, setting = _prepare(core, read_job(job, overrides))
    prediction = predict_mix(placed, setting, mix, saturation=saturation, depth=depth)
    return replace(prediction, responses=responses)


def write_prediction(
    prediction: Prediction, path: PathLike, *, t1: bool = False, inputs: Iterable[object] = ()
) -> tuple[Note, ...]:
    """Write the distribution, or with ``t1`` the map, as a table. A ``.json`` gets the responses.

    Returns the notes that apply to what was written.
    """
    from logcore.io.tables import write_table

    if Path(path).suffix.lower() != ".json":
        write_table(prediction.to_dataframe(t1=t1), path, inputs)
        is_guessed = t1 and not prediction.has_t1 and USUAL_T1_NOTE not in prediction.notes
        return (*prediction.notes, *[USUAL_T1_NOTE] * is_guessed)
    if not prediction.responses.responses:
        raise InputError("there are no plugs whose responses to save", remedy="Give --core.")
    write_responses(prediction.responses, path, inputs)
    return prediction.notes


def resolvability(
    core: Source | pd.DataFrame | CoreSet | ResponseSet | None,
    job: JobSource,
    mix: Mix,
    overrides: Overrides = (),
    *,
    saturation: float | None = None,
    noise_pu: float | None = None,
    depths: int = 100,
    trains: Sequence[tuple[float | None, float]] = (),
    has_total_porosity: bool = True,
) -> Resolvability:
    """Whether the job's tool could resolve ``mix`` in a zone of ``depths`` samples.

    ``trains`` are (wait time, echo spacing) pairs in ms, by default the tool's one train.
    ``noise_pu`` is the noise of one echo: by default ``log.noise_pu``, or else 1.
    """
    from logcore.interpret.composition.planning import plan_acquisition

    job = read_job(job, overrides)
    _, placed, setting = _prepare(core, job)
    return plan_acquisition(
        placed,
        setting,
        mix,
        saturation=saturation,
        noise_pu=(job.log.noise_pu or 1.0) if noise_pu is None else noise_pu,
        depths=depths,
        trains=trains,
        has_total_porosity=has_total_porosity,
        log_settings=job.log,
        fit_settings=job.fit,
    )
