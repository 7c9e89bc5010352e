"""The NMR data of a log, in the units used inside."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from logcore.model.arrays import FloatArray, frozen_floats, require_positive, rising_axis
from logcore.model.distribution import Distribution
from logcore.model.errors import InputError, Note


@dataclass(frozen=True, eq=False)
class EchoTrains:
    """One acquisition, repeated at every depth.

    ``amplitude`` is ``(depths, echoes)``, a fraction of rock volume, with NaN for null.
    ``time_ms`` counts from excitation. ``wait_time_ms`` is None where the log does not give it.
    ``noise`` is the standard deviation of one echo, as a fraction; None leaves it to the data.
    A diffusion-editing train starts with ``long_echoes`` echoes spaced ``long_spacing_ms``.
    """

    time_ms: FloatArray = field(repr=False)
    amplitude: FloatArray = field(repr=False)
    echo_spacing_ms: float
    wait_time_ms: float | None = None
    noise: float | None = None
    name: str = "ECHO"
    long_spacing_ms: float | None = None
    long_echoes: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "time_ms", rising_axis(self.time_ms, "echo times"))
        object.__setattr__(self, "amplitude", frozen_floats(self.amplitude, "echoes"))
        if self.amplitude.ndim != 2 or self.amplitude.shape[1] != self.time_ms.size:
            raise InputError(
                f"echoes of shape {self.amplitude.shape} do not fit {self.time_ms.size} echo times",
                remedy="Give a row for each depth and a column for each echo.",
            )
        require_positive(
            echo_spacing_ms=self.echo_spacing_ms,
            wait_time_ms=self.wait_time_ms,
            noise=self.noise,
            long_spacing_ms=self.long_spacing_ms,
        )


@dataclass(frozen=True, eq=False)
class NmrLog:
    """What a log holds of NMR, row for row: echo trains, or else a delivered T2 distribution.

    The main train (longest wait, then shortest spacing) comes first. ``echo_spacing_ms`` and
    ``wait_time_ms`` say how a delivered distribution was acquired, where that is known.
    ``tool_name`` is the preset that the curve names or the header point to.
    ``curve_names`` are the columns that were used.
    """

    trains: tuple[EchoTrains, ...] = ()
    distribution: Distribution | None = None
    echo_spacing_ms: float | None = None
    wait_time_ms: float | None = None
    tool_name: str | None = None
    curve_names: tuple[str, ...] = field(default=(), repr=False)
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        if bool(self.trains) == (self.distribution is not None):
            raise InputError("an NMR log holds either echo trains or a T2 distribution")
        if len({len(train.amplitude) for train in self.trains}) > 1:
            raise InputError("every echo train needs the same depths")

    @property
    def kind(self) -> Literal["echoes", "distribution"]:
        return "echoes" if self.trains else "distribution"

    @property
    def size(self) -> int:
        """Echoes in the main train, or bins."""
        if self.distribution is not None:
            return self.distribution.axis.size
        return self.trains[0].time_ms.size
