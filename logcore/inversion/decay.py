"""One series of lab amplitudes to a distribution of T2, T1 or D."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from logcore.inversion.lab import invert_measurement
from logcore.inversion.result import Inversion
from logcore.model.measurement import Encoding, Measurement, Steps
from logcore.model.settings.inversion import InversionSettings


def invert_decay(
    time_ms: ArrayLike,
    amplitude: ArrayLike,
    settings: InversionSettings | None = None,
    *,
    sequence: Encoding = "t2",
    **options: Any,
) -> Inversion:
    """Invert a CPMG decay, real or complex, to a T2 distribution in the unit of ``amplitude``.

    With ``sequence="t1"`` the series is an inversion or saturation recovery. With ``"d"`` it is a
    PFG attenuation, and ``time_ms`` holds b-values in ms/um2. ``options`` are those of
    :func:`~logcore.inversion.lab.invert_measurement`: ``noise``, ``axis``, ``fit_baseline``...

    >>> time_ms = np.arange(1, 2001) * 0.5
    >>> noise = np.random.default_rng(0).normal(0, 0.001, 2000)
    >>> found = invert_decay(time_ms, 10 * np.exp(-time_ms / 80) + noise)
    >>> round(found.total, 1), round(found.log_mean)
    (10.0, 80)
    """
    measurement = Measurement(Steps(sequence, np.asarray(time_ms)), np.asarray(amplitude))
    return invert_measurement(measurement, settings, **options)
