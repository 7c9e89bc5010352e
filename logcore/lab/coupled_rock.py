"""What NMR would see of a clay-lined sandstone or a microporous grainstone (Anand, 2007)."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from logcore.lab.coupled_pore import Modes, PoreSizes, pore_modes, sandstone_modes
from logcore.model.distribution import Distribution
from logcore.model.errors import InputError, Note
from logcore.model.settings.coupling import WATER_D0_UM2_MS
from logcore.physics.coupling import (
    MAX_NU,
    coupling_parameter,
    grainstone_beta,
    macropore_time,
    regime,
    two_exponential_limit,
    uncoupled_share,
)

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class CoupledRock:
    """The pore model's decay. ``alpha`` and ``beta`` are the modal pore's.

    Times are in units of ``coupled_t2_ms``, the surface time of that pore if totally coupled,
    which is known only when the rock was given by its sizes.
    """

    alpha: float
    mean_alpha: float
    beta: float
    coupled_t2_ms: float | None
    modes: Modes
    two_exponential_alpha: float | None = None
    notes: tuple[Note, ...] = field(default=())

    @property
    def spectrum(self) -> Distribution:
        return self.modes.to_distribution(self.coupled_t2_ms or 1.0)

    def to_dataframe(self) -> pd.DataFrame:
        frame = self.spectrum.to_dataframe()
        return frame if self.coupled_t2_ms else frame.rename(columns={"t2_ms": "scaled_time"})

    def summary(self) -> dict[str, Any]:
        share, fast_time, slow_time = self.modes.two_exponentials()
        known = {
            "coupled_t2_ms": self.coupled_t2_ms,
            "two_exponential_alpha": self.two_exponential_alpha,
        }
        return {
            "alpha": self.alpha,
            "mean_alpha": self.mean_alpha,
            "beta": self.beta,
            "regime": regime(self.mean_alpha),
            "micropore_share": share,
            "micropore_time": fast_time,
            "macropore_time": slow_time,
            "micropore_share_correlation": self.beta * float(uncoupled_share(self.alpha)),
            "macropore_time_correlation": float(macropore_time(self.alpha, self.beta)),
            **{name: value for name, value in known.items() if value is not None},
        }


def _only_one(**ways: object) -> None:
    if sum(way is not None for way in ways.values()) != 1:
        raise InputError(f"the pore model needs one, and only one, of: {', '.join(ways)}")


def model_coupled_rock(
    *,
    alpha: float | None = None,
    beta: float | None = None,
    eta: float = 100.0,
    relaxivity_um_s: float | None = None,
    radius_um: float | None = None,
    micropore_radius_um: float | None = None,
    d0_um2_ms: float = WATER_D0_UM2_MS,
    width_decades: float | None = None,
    swirr: float | None = None,
    porosity: float | None = None,
    macroporosity: float | None = None,
    grain_formation_factor: float | None = None,
) -> CoupledRock:
    """Solve the 2-D pore model for a rock.

    Give ``alpha`` and ``eta``, or else the relaxivity, the radius of the pores (of the grains, in
    a grainstone) and that of the micropores. Give ``beta``, or ``swirr``, or a grainstone's
    ``porosity`` and ``macroporosity``. ``width_decades`` spreads the radii lognormally, with one
    length of clay flake in every pore.

    >>> round(model_coupled_rock(alpha=10.0, beta=0.5).summary()["macropore_time"], 2)
    2.22
    """
    _only_one(alpha=alpha, relaxivity_um_s=relaxivity_um_s)
    _only_one(beta=beta, swirr=swirr, macroporosity=macroporosity)
    sizes = None if width_decades is None else PoreSizes.lognormal(width_decades)
    limit = coupled_t2_ms = None
    if macroporosity is not None:
        if porosity is None:
            raise InputError("a grainstone needs its total porosity too", remedy="Give porosity.")
        beta = grainstone_beta(porosity, macroporosity)
        if grain_formation_factor is not None:
            limit = two_exponential_limit(porosity, macroporosity, grain_formation_factor)
    elif swirr is not None:
        beta = sizes.modal_beta(swirr) if sizes else swirr
    assert beta is not None
    if alpha is None:
        if relaxivity_um_s is None or radius_um is None or micropore_radius_um is None:
            raise InputError("alpha from a relaxivity needs radius_um and micropore_radius_um")
        alpha = coupling_parameter(relaxivity_um_s, beta, radius_um, micropore_radius_um, d0_um2_ms)
        eta = radius_um / micropore_radius_um
        coupled_t2_ms = 1e3 * micropore_radius_um / (relaxivity_um_s * beta)
    modes = pore_modes(alpha, beta, eta)
    if sizes:
        modes = sandstone_modes(sizes, alpha, beta, eta)

    texts = []
    if (1 - beta) * alpha**0.5 > MAX_NU:
        texts.append("nu is above 10, beyond the correlations; rely on the model's own values.")
    if limit is not None and alpha < 10 * limit:
        texts.append("spins cross the grains, so Ramakrishnan's two exponentials do not hold.")
    mean_alpha = sizes.mean_alpha(alpha, beta) if sizes else alpha
    notes = tuple(Note("warning", text) for text in texts)
    return CoupledRock(alpha, mean_alpha, beta, coupled_t2_ms, modes, limit, notes)
