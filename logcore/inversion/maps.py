"""A matrix of lab echoes to a T1-T2, D-T2 or T2-T2 map."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from logcore.inversion.lab import invert_measurement
from logcore.inversion.result import Inversion
from logcore.model.measurement import Encoding, Measurement, Steps
from logcore.model.settings.inversion import InversionSettings


def invert_map(
    steps: ArrayLike,
    time_ms: ArrayLike,
    amplitude: ArrayLike,
    settings: InversionSettings | None = None,
    *,
    rows: Encoding = "t1",
    noise: float | None = None,
    background: ArrayLike | None = None,
    fit_baseline: bool = False,
    recovery_start: float | None = None,
    axis: ArrayLike | None = None,
    row_axis: ArrayLike | None = None,
) -> Inversion:
    """Invert a CPMG train for each of ``steps``; the result's ``map`` is what was found.

    ``rows`` says what the steps are: recovery delays in ms (``"t1"``), lengths of a first CPMG
    train in ms (``"t2"``) or b-values in ms/um2 (``"d"``). ``axis`` gives the T2 bins and
    ``row_axis`` those of the rows. The other arguments are as in ``invert_decay``.

    >>> delay_ms, time_ms = np.geomspace(1, 3000, 16), np.arange(1, 501) * 0.5
    >>> echoes = np.outer(1 - 2 * np.exp(-delay_ms / 100), np.exp(-time_ms / 40))
    >>> echoes += np.random.default_rng(0).normal(0, 0.001, echoes.shape)
    >>> found = invert_map(delay_ms, time_ms, echoes, InversionSettings(bins=32))
    >>> round(float(found.map.row_projection.log_mean), -1), round(found.log_mean, -1)
    (100.0, 40.0)
    """
    measurement = Measurement(
        Steps("t2", np.asarray(time_ms)), np.asarray(amplitude), Steps(rows, np.asarray(steps))
    )
    return invert_measurement(
        measurement,
        settings,
        noise=noise,
        background=measurement.with_amplitude(background),
        fit_baseline=fit_baseline,
        recovery_start=recovery_start,
        axis=axis,
        row_axis=row_axis,
    )
