"""Whether a planned acquisition could resolve a mix, found by fitting its noiseless log."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from logcore.interpret.composition.bayes import WellData, fit_bayes
from logcore.interpret.composition.design import Kernels
from logcore.interpret.composition.explain import unit_echoes
from logcore.interpret.composition.observations import Observations, Train, decay_basis
from logcore.interpret.composition.other_logs import other_logs
from logcore.interpret.composition.prior import LUMPS
from logcore.interpret.composition.report import zone_intervals
from logcore.interpret.composition.zone_fit import Flag
from logcore.interpret.responses.apparent import apparent_spectrum
from logcore.interpret.responses.mix import Mix, fill_rock, parse_mix, usual_depth
from logcore.interpret.responses.response import ResponseSet
from logcore.interpret.responses.rock import rock_at
from logcore.interpret.responses.setting import Setting
from logcore.model.arrays import require_positive
from logcore.model.core import HYDROCARBONS
from logcore.model.errors import Note
from logcore.model.settings.fit import FitSettings
from logcore.model.settings.log import LogSettings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Resolvability:
    """The P10 and P90 that a fit would give, beside the ``truth`` that went in."""

    resolved: bool
    status: str
    truth: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    notes: tuple[Note, ...] = field(repr=False)

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each curve, as fractions."""
        import pandas as pd

        rows = [(name, self.truth[name], *ends) for name, ends in self.intervals.items()]
        return pd.DataFrame(rows, columns=pd.Index(["curve", "truth", "p10", "p90"]))


def _train(setting: Setting, wait_ms: float | None, spacing_ms: float, noise: float) -> Train:
    """A train that lasts as long as the tool's own."""
    require_positive(wait_time_ms=wait_ms, echo_spacing_ms=spacing_ms)
    tool = setting.tool
    time_ms = tool.echo_times_ms
    if spacing_ms != tool.echo_spacing_ms:
        count = int(np.clip(time_ms[-1] / spacing_ms, 8, 20_000))
        time_ms = replace(
            tool, echo_spacing_ms=spacing_ms, first_echo_ms=None, echoes=count
        ).echo_times_ms
    return Train("planned", time_ms, decay_basis(time_ms) / noise, spacing_ms, wait_ms)


def plan_acquisition(
    responses: ResponseSet,
    setting: Setting,
    mix: Mix,
    *,
    saturation: float | None,
    noise_pu: float,
    depths: int,
    trains: Sequence[tuple[float | None, float]],
    has_total_porosity: bool,
    log_settings: LogSettings,
    fit_settings: FitSettings,
) -> Resolvability:
    """Fit the log that ``mix`` would give, with the error that noise and plugs would add."""
    require_positive(noise_pu=noise_pu, depths=depths)
    shares, depth, notes = parse_mix(mix), usual_depth(responses), list(setting.notes)
    fluids = [f for f in HYDROCARBONS if f in (fit_settings.fluids or HYDROCARBONS) or f in shares]
    rock = rock_at(responses, setting, depth, fluids)
    parts = fill_rock(rock, shares, saturation, notes)
    timing = trains or [(setting.tool.wait_time_ms, setting.tool.echo_spacing_ms)]
    planned = tuple(_train(setting, *pair, noise_pu / 100) for pair in timing)
    terms = np.concatenate(
        [
            train.projector @ sum(p.volume * unit_echoes(p, train, setting, depth) for p in parts)
            for train in planned
        ]
    )
    porosity = sum(part.volume for part in parts)
    nmr_porosity = sum(apparent_spectrum(part, setting, depth).sum() for part in parts)
    given = np.full(depths, porosity) if has_total_porosity else None
    well = WellData(
        Observations(planned, np.tile(terms, (depths, 1)), np.ones(depths), 0 * np.eye(terms.size)),
        other_logs(depths, given, None, log_settings, fit_settings)[0],
        np.full(depths, nmr_porosity),
        Kernels(planned, setting),
        fit_settings.plug_shift_decades,
    )
    fit = fit_bayes(well, np.arange(depths), rock, depth)
    volumes = {part.fluid: part.volume for part in parts if part.fluid in HYDROCARBONS}
    hydrocarbon = sum(volumes.values())
    truth = {"V_HC": hydrocarbon, "S_HC": hydrocarbon / porosity} | {
        f"X_{lump}": sum(volumes.get(f, 0.0) for f in members) / (hydrocarbon or np.nan)
        for lump, members in LUMPS.items()
    }
    intervals = {name: (float(v[1]), float(v[2])) for name, v in zone_intervals(fit).items()}
    return Resolvability(fit.flag == Flag.GOOD, fit.status, truth, intervals, tuple(notes))
