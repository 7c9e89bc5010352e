"""What the fit believes before it sees the log."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from logcore.model.arrays import FloatArray, frozen_floats
from logcore.model.core import HYDROCARBONS

LUMPS = {"C1": ("C1",), "NGL": ("C2", "C3", "C4", "C5"), "OIL": ("C10",)}
MOST_DRAWS = 65_536

_CHANCE_OF_OIL = 0.6
# Dry gas, with a few percent of NGL, is common, and a Dirichlet alone gives it almost no chance.
_CHANCE_OF_DRY_GAS, _LEANNESS = 0.18, 0.06
# The chance that each is there without oil, and with it; and its Dirichlet weight if it is there.
# A reservoir fluid that reaches C10 seldom skips butane and pentane.
_LUMP_PRIOR = {"C1": (0.96, 0.93, 1.3), "NGL": (0.985, 0.93, 1.8), "OIL": (0.0, 1.0, 0.8)}
_NGL_PRIOR = {
    "C2": (0.97, 0.97, 1.8),
    "C3": (0.97, 0.97, 1.8),
    "C4": (0.65, 0.95, 1.5),
    "C5": (0.4, 0.95, 1.5),
}


class Scenario(NamedTuple):
    """How many times its usual size each kind of error is, and the chance of that.

    ``pore_decades`` is how far the zone's pores may be from the plugs' in T2, for all fluids alike.
    """

    chance: float
    bound: float
    macropores: float
    other_logs: float
    pore_decades: float = 0.0


# Weighing these by their evidence gives the errors heavy tails: a zone that the plugs or the
# other logs contradict gets a wider interval instead of a confident wrong answer. With
# those tails, the usual case has to be a little under the stated size for the intervals to be true.
SCENARIOS = (
    Scenario(0.69, 1, 0.8, 0.8),
    Scenario(0.1, 1, 1, 1, 0.12),
    Scenario(0.05, 1, 1, 5),
    Scenario(0.01, 2, 1, 25),
    Scenario(0.06, 4, 1, 1),
    Scenario(0.05, 1, 3, 1),
    Scenario(0.035, 4, 3, 6, 0.12),
    Scenario(0.005, 12, 8, 12, 0.3),
)
LOOSE, WILD = SCENARIOS[-2:]


@lru_cache(maxsize=8)
def composition_draws(fluids: tuple[str, ...]) -> FloatArray:
    """Shares of ``fluids`` from the prior, a column for each draw. Always the same."""
    random = np.random.default_rng(0)

    def draw(priors: list[tuple[float, float, float]], scale: ArrayLike = 1.0) -> FloatArray:
        chance, chance_with_oil, weight = np.array(priors).T[:, :, None]
        amounts = random.gamma(weight, size=(len(priors), MOST_DRAWS)) + 1e-12
        is_there = random.random(amounts.shape) < np.where(has_oil, chance_with_oil, chance)
        amounts *= (is_there | ~is_there.any(axis=0)) * np.asarray(scale, float)
        return amounts / amounts.sum(axis=0)

    has_oil = random.random(MOST_DRAWS) < _CHANCE_OF_OIL * ("C10" in fluids)
    is_lean = ~has_oil & (random.random(MOST_DRAWS) < _CHANCE_OF_DRY_GAS)
    lean = np.where(is_lean, _LEANNESS, 1.0)
    members = {lump: [f for f in names if f in fluids] for lump, names in LUMPS.items()}
    members = {lump: names for lump, names in members.items() if names}
    shares: dict[str, FloatArray] = {}
    of_lumps = draw(
        [_LUMP_PRIOR[lump] for lump in members],
        [lean if lump == "NGL" else np.ones_like(lean) for lump in members],
    )
    for names, share in zip(members.values(), of_lumps, strict=True):
        within = draw([_NGL_PRIOR.get(name, (1.0, 1.0, 1.0)) for name in names])
        shares.update(zip(names, share * within, strict=True))
    return frozen_floats([shares[fluid] for fluid in fluids], "shares")


def lump_matrix(fluids: tuple[str, ...] = HYDROCARBONS) -> FloatArray:
    """What adds shares of ``fluids`` up into ``LUMPS``."""
    return np.array([[fluid in names for names in LUMPS.values()] for fluid in fluids], float)


def _bell(value: FloatArray, centre: float, sd: float) -> FloatArray:
    return np.exp(-0.5 * ((value - centre) / sd) ** 2) / (sd * np.sqrt(2 * np.pi))


@dataclass(frozen=True)
class VolumePrior:
    """Densities of a zone's mean macroporosity and of the water's share of it.

    Each is near the plugs' value, where there is one, over a flat floor that lets the log
    overrule the plugs. ``most`` is where the floor of macroporosity starts to fall.
    """

    macroporosity: float | None
    water_share: float | None
    most: float

    def log_macroporosity(self, volume: FloatArray) -> FloatArray:
        log_flat = -np.log(self.most) - 0.5 * (np.maximum(volume - self.most, 0.0) / 0.05) ** 2
        if self.macroporosity is None:
            return log_flat
        near_plug = _bell(volume, self.macroporosity, 0.01 + 0.25 * self.macroporosity)
        return np.logaddexp(np.log(0.3) + log_flat, np.log(0.7 * near_plug + 1e-300))

    def log_density(self, water: FloatArray, hydrocarbon: FloatArray) -> FloatArray:
        """The joint density of the two volumes, in a zone that holds hydrocarbon."""
        total = water + hydrocarbon + 1e-9
        density = 1 / total
        if self.water_share is not None:
            close, near = (_bell(water / total, self.water_share, sd) for sd in (0.05, 0.12))
            density = density * (0.45 * close + 0.35 * near + 0.2)
        return self.log_macroporosity(total) + np.log(density)
