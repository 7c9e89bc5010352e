"""One series of lab amplitudes to a distribution of T2, T1 or D."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from logcore.inversion.lab import invert_measurement
from logcore.inversion.result import Inversion
from logcore.model.measurement import Encoding, Measurement, Steps
from logcore.model.settings.inversion import InversionSettings


def invert_decay(
    steps: ArrayLike,
    amplitude: ArrayLike,
    settings: InversionSettings | None = None,
    *,
    sequence: Encoding = "t2",
    noise: float | None = None,
    background: ArrayLike | None = None,
    fit_baseline: bool = False,
    recovery_start: float | None = None,
    axis: ArrayLike | None = None,
) -> Inversion:
    """Invert one series, real or complex, to a distribution in the unit of ``amplitude``.

    ``steps`` are echo times in ms (``sequence="t2"``), the delays in ms of an inversion or
    saturation recovery (``"t1"``), or b-values in ms/um2 (``"d"``). ``background`` holds the
    amplitudes of the empty probe or dry sample at the same steps. ``noise``, of one point, is
    otherwise found from the data, and so is ``recovery_start``: -1 after a perfect inversion and
    0 after a perfect saturation. ``axis`` gives the bins, in ms or um2/ms.

    >>> time_ms = np.arange(1, 2001) * 0.5
    >>> noise = np.random.default_rng(0).normal(0, 0.001, 2000)
    >>> found = invert_decay(time_ms, 10 * np.exp(-time_ms / 80) + noise)
    >>> round(found.total, 1), round(found.log_mean)
    (10.0, 80)
    """
    measurement = Measurement(Steps(sequence, np.asarray(steps)), np.asarray(amplitude))
    return invert_measurement(
        measurement,
        settings,
        noise=noise,
        background=measurement.with_amplitude(background),
        fit_baseline=fit_baseline,
        recovery_start=recovery_start,
        axis=axis,
    )
