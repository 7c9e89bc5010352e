"""Lab echoes made ready to invert: phase, sign, background and noise."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from logcore.model.arrays import FloatArray
from logcore.model.errors import InputError, Note
from logcore.model.measurement import Measurement


@dataclass(frozen=True, eq=False)
class Phased:
    """The signal and what is left in quadrature, which is None for data that came real."""

    real: FloatArray = field(repr=False)
    imaginary: FloatArray | None = field(repr=False)
    phase_deg: float | None
    notes: tuple[Note, ...] = ()


def phase_angle_rad(amplitude: NDArray[Any]) -> float:
    """The angle, to within a half turn, that leaves the least power in the imaginary channel.

    It holds for a signal that changes sign, as an inversion recovery does.

    >>> round(phase_angle_rad(np.array([-1.0, 0.5, 2.0]) * np.exp(0.3j)), 9)
    0.3
    """
    return float(np.angle(np.sum(amplitude * amplitude)) / 2)


def _early_signal(values: FloatArray, measurement: Measurement) -> FloatArray:
    """One amplitude for each outer step, in the order of the steps."""
    if measurement.rows is None:
        return values[np.argsort(measurement.steps.values)]
    early = np.argsort(measurement.steps.values)[: max(4, values.shape[1] // 50)]
    return values[:, early].mean(axis=1)[np.argsort(measurement.rows.values)]


def _sign(values: FloatArray, measurement: Measurement) -> float:
    """+1 if a recovery rises or a decay starts positive, else -1."""
    series = _early_signal(values, measurement)
    quarter = max(1, series.size // 4)
    if (measurement.rows or measurement.steps).encoding == "t1":
        return 1.0 if series[-quarter:].mean() >= series[:quarter].mean() else -1.0
    return 1.0 if series[: max(3, series.size // 20)].sum() >= 0 else -1.0


def _restore_polarity(values: FloatArray, measurement: Measurement) -> FloatArray | None:
    """A magnitude inversion recovery with the points before its null made negative, else None."""
    if measurement.sequence != "t1" or values.min() < 0:
        return None
    order = np.argsort(measurement.steps.values)
    series = values[order]
    null = int(np.argmin(series))
    if (
        not 0 < null < series.size - 1
        or min(series[0], series[-1]) - series[null] < 0.2 * series.max()
    ):
        return None
    series[:null] *= -1
    beside = [null - 1, null + 1]
    delay_ms = measurement.steps.values[order]
    series[null] *= np.sign(np.interp(delay_ms[null], delay_ms[beside], series[beside])) or 1.0
    return series[np.argsort(order)]


def _is_emptied(turned: NDArray[Any]) -> bool:
    """Whether software has already taken the noise out of the imaginary channel."""
    if turned.shape[-1] <= 200:
        return False
    real, imaginary = (quadrature_noise(part) or 0.0 for part in (turned.real, turned.imag))
    return imaginary < 0.1 * real


def phase(measurement: Measurement) -> Phased:
    """Turn the signal into the real channel, the right way up."""
    amplitude = measurement.amplitude
    if np.iscomplexobj(amplitude) and amplitude.imag.any():
        angle = phase_angle_rad(amplitude)
        turned = amplitude * np.exp(-1j * angle)
        sign = _sign(turned.real, measurement)
        degrees = np.degrees(np.angle(sign * np.exp(1j * angle)))
        imaginary = None if _is_emptied(turned) else sign * turned.imag
        return Phased(sign * turned.real, imaginary, float(degrees))
    real = np.array(amplitude.real, dtype=np.float64)
    if (restored := _restore_polarity(real, measurement)) is not None:
        text = "The recovery holds magnitudes, so the points before its null were made negative."
        return Phased(restored, None, None, (Note("assumed", text),))
    if _sign(real, measurement) < 0:
        note = Note("assumed", "The signal is upside down, so its sign was changed.")
        return Phased(-real, None, None, (note,))
    return Phased(real, None, None)


def subtract_background(
    sample: Phased, measurement: Measurement, background: Measurement
) -> Phased:
    """Take away the echoes of the empty probe or the dry sample, step for step."""
    count = measurement.steps.values.size
    axes = [(measurement.steps.values, background.steps.values[:count])]
    if measurement.rows is not None and background.rows is not None:
        axes.append((measurement.rows.values, background.rows.values))
    if background.sequence != measurement.sequence or not all(
        ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=1e-3) for ours, theirs in axes
    ):
        raise InputError(
            "the background was not measured at the same steps as the sample",
            remedy="Measure it with the same sequence and spacing, and at least as many echoes.",
        )
    own = phase(background)
    notes = sample.notes
    scale = 1.0
    ours, theirs = measurement.facts, background.facts
    if ours.ml_per_unit and theirs.ml_per_unit:
        scale = theirs.ml_per_unit / ours.ml_per_unit
    elif (ours.scans, ours.gain_db) != (theirs.scans, theirs.gain_db):
        text = "The background's scans or gain differ from the sample's; it was not rescaled."
        notes += (Note("warning", text),)
    taken = own.real + 1j * (0.0 if own.imaginary is None else own.imaginary)
    if own.imaginary is not None and sample.phase_deg is not None and not _has_signal(own):
        # Too weak to show its own phase, so it is given the sample's.
        taken = background.amplitude * np.exp(-1j * np.radians(sample.phase_deg))
    elif own.imaginary is None and not _has_signal(own):
        taken = background.amplitude.real + 0j
    taken = scale * taken[..., :count]
    imaginary = None
    if sample.imaginary is not None and own.imaginary is not None:
        imaginary = sample.imaginary - taken.imag
    return Phased(sample.real - taken.real, imaginary, sample.phase_deg, notes)


def _has_signal(phased: Phased) -> bool:
    scatter = np.std(np.diff(phased.real)) / np.sqrt(2)
    return bool(np.abs(phased.real[..., :8].mean(axis=-1)).max() > 3 * scatter)


def quadrature_noise(imaginary: FloatArray) -> float | None:
    """The noise of one echo, from the later half of the imaginary channel; None if too short.

    Echoes two apart are differenced, which removes both stray signal and the odd-even swing.
    """
    late = imaginary[..., imaginary.shape[-1] // 2 :] if imaginary.size > 200 else imaginary
    differences = late[..., 2:] - late[..., :-2]
    if differences.size < 20:
        return None
    return float(np.sqrt(np.mean(differences**2) / 2)) or None
