"""The plugs of a permeability calibration: what core measured, beside what NMR saw."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from logcore.model.arrays import FloatArray
from logcore.model.errors import Note


@dataclass(frozen=True, eq=False, repr=False)
class CalibrationPlugs:
    """A value for each plug, NaN where it was not measured. Volumes are fractions of rock.

    ``permeability_md`` has an entry for each direction measured, the main one first. ``nmr`` holds
    any of ``porosity``, ``t2lm_ms``, ``free``, ``bound``, ``swirr``, ``relaxivity_um_s``, and the
    ``matrix_porosity`` and ``matrix_t2lm_ms`` below the vug cutoff. ``effective`` says that its
    porosity leaves out clay-bound water. ``runs`` and ``classes`` are empty if not given.
    """

    samples: tuple[str, ...]
    depth: FloatArray
    core_porosity: FloatArray
    permeability_md: Mapping[str, FloatArray]
    nmr: Mapping[str, FloatArray] = field(default_factory=dict)
    effective: bool = False
    runs: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()
    depth_unit: str = ""
    source: str = ""
    notes: tuple[Note, ...] = ()

    def __len__(self) -> int:
        return len(self.samples)

    def __repr__(self) -> str:
        return f"<CalibrationPlugs {self.source!r}: {len(self)} plugs>"

    def __getitem__(self, name: str) -> FloatArray:
        return self.nmr.get(name, np.full(len(self), np.nan))

    @property
    def main_permeability_md(self) -> FloatArray:
        return next(iter(self.permeability_md.values()), np.full(len(self), np.nan))
