"""What a laboratory NMR instrument measured, before any inversion."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from logcore.model.arrays import FloatArray, frozen_floats
from logcore.model.distribution import Quantity
from logcore.model.errors import InputError, Note, suggest

Encoding = Literal["t2", "t1", "d"]
"""What a series of steps measures: CPMG decay, inversion or saturation recovery, or diffusion."""

QUANTITIES: dict[str, Quantity] = {"t2": "t2_ms", "t1": "t1_ms", "d": "d_um2_ms"}


@dataclass(frozen=True, eq=False)
class Steps:
    """One axis of a measurement: times in ms or, for diffusion, b-values in ms/um2."""

    encoding: Encoding
    values: FloatArray = field(repr=False)

    def __post_init__(self) -> None:
        if self.encoding not in QUANTITIES:
            raise InputError(
                f"{self.encoding!r} is not a sequence", remedy=suggest(self.encoding, QUANTITIES)
            )
        values = frozen_floats(self.values, self.title)
        object.__setattr__(self, "values", values)
        if values.ndim != 1 or not (np.isfinite(values).all() and (values >= 0).all()):
            raise InputError(
                f"{self.title} must be a list of numbers, none blank or negative",
                remedy="Check that the first column or axis file holds the times or b-values.",
            )
        if np.unique(values).size < 3:
            raise InputError(
                f"{self.title} has fewer than three different values, too few to invert",
                remedy="Export the whole measurement.",
            )

    @property
    def title(self) -> str:
        return {"t2": "time_ms", "t1": "delay_ms", "d": "b_ms_um2"}[self.encoding]

    @property
    def quantity(self) -> Quantity:
        return QUANTITIES[self.encoding]


@dataclass(frozen=True)
class SampleFacts:
    """What an instrument's file says beside its data. ``ml_per_unit`` calibrates the amplitude."""

    name: str | None = None
    ml_per_unit: float | None = None
    scans: int | None = None
    gain_db: float | None = None
    wait_time_ms: float | None = None
    reported: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Measurement:
    """Real or complex amplitudes at each of ``steps``.

    A two-dimensional one has a row for each of ``rows``, and its ``steps`` are CPMG echoes.
    """

    steps: Steps
    amplitude: NDArray[Any] = field(repr=False)
    rows: Steps | None = None
    facts: SampleFacts = field(default_factory=SampleFacts)
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        amplitude = np.asarray(self.amplitude)
        if not np.iscomplexobj(amplitude):
            amplitude = frozen_floats(amplitude, "amplitude")
        object.__setattr__(self, "amplitude", amplitude)
        shape = tuple(axis.values.size for axis in (self.rows, self.steps) if axis is not None)
        if amplitude.shape != shape:
            raise InputError(
                f"amplitudes of shape {amplitude.shape} do not fit axes of {shape}",
                remedy="Give one amplitude for each step, and a row for each step of a map.",
            )
        if self.rows is not None and self.steps.encoding != "t2":
            raise InputError("each row of a two-dimensional measurement must be a CPMG train")
        if not np.isfinite(amplitude).all():
            raise InputError("some amplitudes are blank or infinite", remedy="Remove those points.")

    def with_amplitude(self, amplitude: ArrayLike | None) -> Measurement | None:
        """Another measurement at the same steps, if there are amplitudes for it."""
        return None if amplitude is None else replace(self, amplitude=np.asarray(amplitude))

    def without_first(self, count: int) -> Measurement:
        """The same measurement without the first ``count`` of its ``steps``."""
        if not 0 <= count <= self.steps.values.size - 3:
            raise InputError(
                f"{count} of {self.steps.values.size} echoes cannot be skipped",
                remedy="Leave at least three.",
            )
        steps = Steps(self.steps.encoding, self.steps.values[count:])
        return replace(self, steps=steps, amplitude=self.amplitude[..., count:])

    @property
    def sequence(self) -> str:
        """``t2``, ``t1``, ``d``, ``t1-t2``, ``d-t2`` or ``t2-t2``."""
        return "-".join(axis.encoding for axis in (self.rows, self.steps) if axis is not None)
