"""A mercury curve, checked, and its correction for conformance."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from logcore.model.arrays import FloatArray, frozen_floats, require_fraction, require_positive
from logcore.model.errors import InputError, Note

_FEWEST_POINTS = 5
_STEP_DECADES = 0.005
_SMOOTHING_DECADES = 0.05
# A rise counts as a pore system if it is this steep beside the steepest...
_LEAST_PEAK = 0.25
# ...it starts where its slope falls to this share of its own peak...
_FOOT = 0.1
# ...and more mercury than this before it is rock, not the plug's surface.
_MOST_CONFORMANCE = 0.1


@dataclass(frozen=True, eq=False)
class MercuryCurve:
    """Mercury saturation (a fraction of pore volume) against rising pressure.

    Build one from readings with :func:`mercury_curve`. ``porosity_from_mercury`` says that the
    porosity is the mercury's own final volume, so that it shrinks with the conformance.
    """

    pressure_psia: FloatArray = field(repr=False)
    saturation: FloatArray = field(repr=False)
    extrusion_psia: FloatArray = field(repr=False)
    extrusion_saturation: FloatArray = field(repr=False)
    sample: str = ""
    porosity: float | None = None
    porosity_from_mercury: bool = False
    measured_k_md: float | None = None
    depth: float | None = None
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        require_fraction(porosity=self.porosity)
        require_positive(porosity=self.porosity, measured_k_md=self.measured_k_md)

    def saturation_at(self, pressure_psia: ArrayLike) -> FloatArray:
        """Interpolated in log pressure by a cubic that never falls; level beyond the ends."""
        from scipy.interpolate import PchipInterpolator

        inside = np.clip(pressure_psia, self.pressure_psia[0], self.pressure_psia[-1])
        return PchipInterpolator(np.log(self.pressure_psia), self.saturation)(np.log(inside))

    def resampled(self) -> tuple[FloatArray, FloatArray]:
        """Pressure and saturation at fine, even steps of log pressure."""
        low, high = self.pressure_psia[[0, -1]]
        steps = math.ceil(math.log10(high / low) / _STEP_DECADES)
        pressure = np.geomspace(low, high, max(steps, 10) + 1)
        return pressure, self.saturation_at(pressure)

    def pressure_at(self, saturation: ArrayLike) -> FloatArray:
        """The pressure at which a saturation is first reached; NaN outside the readings."""
        pressure, reached = self.resampled()
        rising = reached + np.linspace(0, 1e-12, reached.size)
        wanted = np.asarray(saturation, dtype=np.float64)
        return np.exp(np.interp(wanted, rising, np.log(pressure), left=np.nan, right=np.nan))

    def slope_per_decade(self) -> tuple[FloatArray, FloatArray]:
        """Pressure, and the saturation gained in a decade of it, smoothed over 0.05 decades."""
        from scipy.ndimage import gaussian_filter1d

        pressure, saturation = self.resampled()
        slope = np.gradient(saturation, np.log10(pressure))
        return pressure, gaussian_filter1d(slope, _SMOOTHING_DECADES / _STEP_DECADES)


def mercury_curve(pressure_psia: ArrayLike, saturation: ArrayLike) -> MercuryCurve:
    """A curve from readings in the order taken: intrusion, then any extrusion.

    Blanks and zero pressures are passed over, and readings listed from the highest pressure
    down are turned round. Small dips in the intrusion are levelled; a large one is refused.

    >>> curve = mercury_curve([1, 10, 100, 1e3, 1e4, 100, 15], [0, 0.1, 0.6, 0.9, 1, 0.7, 0.5])
    >>> curve.pressure_psia.size, curve.extrusion_saturation.tolist()
    (5, [0.7, 0.5])
    """
    pressure = frozen_floats(pressure_psia, "pressure_psia")
    filled = frozen_floats(saturation, "saturation")
    if pressure.ndim != 1 or pressure.shape != filled.shape:
        raise InputError("a mercury curve needs one saturation for each pressure")
    if (pressure < 0).any() or (pressure > 1e5).any():
        raise InputError(
            "mercury pressures must lie between 0 and 100,000 psia",
            remedy="Give absolute pressures, and put their unit in the title.",
        )
    kept = np.isfinite(filled) & (pressure > 0)
    pressure, filled = pressure[kept], filled[kept]
    if pressure.size and pressure.argmax() == 0:
        pressure, filled = pressure[::-1], filled[::-1]
    top = int(pressure.argmax()) + 1 if pressure.size else 0
    rising, first = np.unique(pressure[:top][::-1], return_index=True)
    intruded = filled[:top][::-1][first]
    if rising.size < _FEWEST_POINTS:
        raise InputError(
            f"the curve has {rising.size} intrusion pressures and needs {_FEWEST_POINTS} or more",
            remedy="Give the whole curve, in the order in which it was measured.",
        )
    notes = _check_intrusion(rising, intruded)
    back = pressure[top:], filled[top:]
    if (np.diff(back[0]) > 0).any():
        lowest = int(np.argmax(np.diff(back[0]) > 0)) + 1
        back = back[0][:lowest], back[1][:lowest]
        text = f"{pressure.size - top - lowest} readings after the first extrusion were left out."
        notes.append(Note("warning", text))
    return MercuryCurve(rising, np.maximum.accumulate(intruded.clip(0)), *back, notes=tuple(notes))


def _check_intrusion(pressure: FloatArray, saturation: FloatArray) -> list[Note]:
    if saturation.min() < -0.02 or saturation.max() > 1.1:
        raise InputError(
            f"mercury saturation runs from {saturation.min():.3g} to {saturation.max():.3g}, "
            "outside 0 to 1",
            remedy="Check the porosity, and whether the column is in percent.",
        )
    dips = np.maximum.accumulate(saturation) - saturation
    if dips.max() > 0.1 * saturation.max() or np.ptp(saturation) < 0.01:
        raise InputError(
            f"the mercury does not rise with pressure (see {pressure[dips.argmax()]:g} psia)",
            remedy="Check the readings, their order, and that the title says what they are.",
        )
    if dips.max() > 0.005:
        text = f"saturation dips by {dips.max():.2g} at {pressure[dips.argmax()]:g} psia; levelled."
        return [Note("warning", text)]
    return []


def find_conformance(curve: MercuryCurve) -> float:
    """The saturation that only wrapped the plug's rough surface before mercury entered it.

    That is the slow rise before the first steep one, carried on to the steep one's foot. It is
    nil for a curve that starts cleanly, or that starts already inside the rock.

    >>> pressure = np.geomspace(1, 1e4, 80)
    >>> rock = 0.97 * np.clip(np.log10(pressure / 100), 0, 1)
    >>> round(find_conformance(mercury_curve(pressure, rock + 0.03 * (1 - 1 / pressure))), 2)
    0.03
    """
    from scipy.signal import find_peaks

    _, slope = curve.slope_per_decade()
    saturation = curve.resampled()[1]
    steep = _LEAST_PEAK * slope.max()
    peaks = find_peaks(np.r_[slope, 0.0], height=steep, prominence=steep / 2)[0]
    most = _MOST_CONFORMANCE * saturation[-1]
    # Steep little rises come from vugs on the surface, so take the last one that starts in time.
    for peak in peaks[::-1]:
        gentle = np.flatnonzero(slope[:peak] < _FOOT * slope[peak])
        foot = gentle[-1] if gentle.size else -1
        follows_another = ((peaks > foot) & (peaks < peak)).any()
        if gentle.size and saturation[foot] <= most and not follows_another:
            flank = np.argmax(slope[foot:] >= slope[peak] / 2)
            clear = max(foot - flank, 0)
            background = saturation[clear] - saturation[max(clear - flank, 0)]
            return float(min(saturation[clear] + background, saturation[foot]))
    return 0.0


def without_conformance(curve: MercuryCurve, conformance: float) -> MercuryCurve:
    """The curve less ``conformance``. One that ended at full saturation is scaled to end there."""
    final = float(curve.saturation[-1])
    if not 0 <= conformance < 0.9 * final:
        raise InputError(
            "the conformance correction would take away nearly all of the mercury",
            remedy="Give a pressure below that at which mercury enters the rock.",
        )
    scale = final / (final - conformance) if abs(final - 1) < 0.01 else 1.0
    porosity = curve.porosity
    return replace(
        curve,
        saturation=(curve.saturation - conformance).clip(0) * scale,
        extrusion_saturation=(curve.extrusion_saturation - conformance).clip(0) * scale,
        porosity=porosity / scale if porosity and curve.porosity_from_mercury else porosity,
    )
