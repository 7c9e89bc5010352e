"""All that one mercury curve says about its plug, and a set of such curves."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from logcore.lab.fitting import Estimate
from logcore.lab.mercury.curve import MercuryCurve, find_conformance, without_conformance
from logcore.lab.mercury.relaxivity import ThroatMatch, match_throats
from logcore.lab.mercury.thomeer import ThomeerFit, fit_thomeer
from logcore.model.distribution import Distribution
from logcore.model.errors import InputError, Note
from logcore.physics.capillary import swanson_air_md, swanson_brine_md, washburn_psi_um

if TYPE_CHECKING:
    import pandas as pd

ENTRY_SATURATION = 0.01
_LOWEST_SWANSON_MD = 0.01


def pore_class(entry_psia: float) -> str:
    """Arawole's (2015) classes by mercury entry pressure; 10 and 25 psia are both borderline.

    >>> [pore_class(pressure) for pressure in (9.9, 10, 25, 100, 100.1)]
    ['macro', 'macro-meso', 'macro-meso', 'meso', 'micro']
    """
    if entry_psia < 10:
        return "macro"
    return "macro-meso" if entry_psia <= 25 else "meso" if entry_psia <= 100 else "micro"


def swanson_apex(curve: MercuryCurve) -> tuple[float, float]:
    """The pressure (psia) at which saturation over pressure is largest, and ``Sb / Pc`` there.

    ``Sb`` is mercury in percent of bulk volume, so the ratio is NaN with no porosity.
    """
    pressure, saturation = curve.resampled()
    at = int(np.argmax(saturation / pressure))
    ratio = 100 * (curve.porosity or math.nan) * saturation[at] / pressure[at]
    return float(pressure[at]), float(ratio)


@dataclass(frozen=True, eq=False)
class MercuryAnalysis:
    """One plug. ``curve`` is ``raw`` less the ``conformance`` saturation.

    Mercury has entered at ``entry_psia`` when it fills 1 % of the pores. ``trapped`` is the share
    of the intruded mercury still inside at the end of extrusion. NaN is not measured.
    """

    conformance: float
    entry_psia: float
    r35_um: float
    r50_um: float
    dominant_throat_um: float
    trapped: float
    apex_psia: float
    apex_percent_psi: float
    k_swanson_md: float
    thomeer: ThomeerFit
    match: ThroatMatch | None
    psi_um: float = field(repr=False)
    raw: MercuryCurve = field(repr=False)
    curve: MercuryCurve = field(repr=False)
    notes: tuple[Note, ...] = ()

    def _thomeer_entries(self) -> dict[str, float]:
        entries: dict[str, float] = {}
        for number, system in enumerate(self.thomeer.systems, 1):
            entries |= system.displacement_psia.named(f"pd{number}_psia")
            entries |= system.geometry.named(f"g{number}")
            entries |= system.saturation.named(f"s{number}")
            if self.curve.porosity:
                entries |= system.saturation.scaled(self.curve.porosity).named(f"bv{number}")
        return entries

    def summary(self) -> dict[str, Any]:
        curve, match = self.curve, self.match
        return {
            "sample": curve.sample,
            **({} if curve.depth is None else {"depth": curve.depth}),
            "porosity": curve.porosity,
            "k_measured_md": curve.measured_k_md,
            "k_swanson_md": self.k_swanson_md,
            "k_swanson_brine_md": float(swanson_brine_md(self.apex_percent_psi)),
            "k_swanson_uncorrected_md": float(swanson_air_md(swanson_apex(self.raw)[1])),
            "apex_psia": self.apex_psia,
            "conformance": self.conformance,
            "entry_psia": self.entry_psia,
            "pore_class": pore_class(self.entry_psia),
            "r35_um": self.r35_um,
            "r50_um": self.r50_um,
            "dominant_throat_um": self.dominant_throat_um,
            "trapped_mercury": self.trapped,
            "pore_systems": len(self.thomeer.systems),
            "thomeer_rms": self.thomeer.rms,
            **self._thomeer_entries(),
            **(match.relaxivity_um_s.named("relaxivity_um_s") if match else {}),
            **({"scale_sd_decades": match.scatter_decades} if match else {}),
        }

    def to_dataframe(self) -> pd.DataFrame:
        """The corrected curve and the throat-size distribution, a row for each reading."""
        import pandas as pd

        curve = self.curve
        return pd.DataFrame(
            {
                "sample": curve.sample,
                "pressure_psia": curve.pressure_psia,
                "throat_radius_um": self.psi_um / curve.pressure_psia,
                "mercury_saturation": curve.saturation,
                "uncorrected": self.raw.saturation,
                "increment": np.diff(curve.saturation, prepend=0.0),
                "per_decade": np.interp(curve.pressure_psia, *curve.slope_per_decade()),
                "thomeer": self.thomeer(curve.pressure_psia),
            }
        )


def _doubts(result: MercuryAnalysis) -> list[str]:
    curve, doubts = result.curve, []
    if curve.saturation[0] > ENTRY_SATURATION:
        doubts.append("mercury was in the rock at the first reading: entry is at or below it.")
    if result.apex_psia <= curve.pressure_psia[0] or result.apex_psia >= curve.pressure_psia[-1]:
        doubts.append("Swanson's apex lies at an end of the curve, so it may lie beyond it.")
    elif curve.saturation_at(result.apex_psia) < 0.03 * curve.saturation[-1]:
        doubts.append(
            f"Swanson's apex, at {result.apex_psia:.3g} psia, rests on under 3 % of the mercury, "
            "which may be conformance or a crack. Set the conformance pressure to leave it out."
        )
    change = swanson_apex(result.raw)[1] / result.apex_percent_psi
    if change > 1.5:
        doubts.append(
            f"the conformance correction lowers Swanson's permeability {change**1.691:.3g} times. "
            "Check on the plot that it took away no real pores."
        )
    if result.k_swanson_md < _LOWEST_SWANSON_MD:
        doubts.append(f"Swanson's relation does not hold below {_LOWEST_SWANSON_MD} mD.")
    if curve.saturation[-1] > 1.02:
        doubts.append(f"the mercury fills {curve.saturation[-1]:.3g} of the stated porosity.")
    return doubts


def analyse_curve(
    raw: MercuryCurve,
    *,
    conformance_psia: float | None = None,
    pore_systems: int | None = None,
    t2: Distribution | None = None,
    psi_um: float | None = None,
) -> MercuryAnalysis:
    """Throat sizes (um), entry pressure, Swanson permeability (mD) and Thomeer systems.

    After Arawole (2015). Mercury taken up to ``conformance_psia`` is removed: None finds the
    amount, and 0 removes none. ``psi_um`` is Washburn's constant, by default for 485 dyn/cm and
    140 degrees. With the water-saturated plug's ``t2``, an effective relaxivity is fitted too.

    >>> from logcore.lab.mercury.curve import mercury_curve
    >>> from logcore.physics.capillary import thomeer_volume
    >>> pressure = np.geomspace(1, 6e4, 100)
    >>> curve = mercury_curve(pressure, thomeer_volume(pressure, 10, 0.3, 1))
    >>> result = analyse_curve(replace(curve, porosity=0.2))
    >>> round(result.k_swanson_md), round(result.r35_um, 1)
    (77, 5.6)
    """
    psi_um = washburn_psi_um() if psi_um is None else psi_um
    if conformance_psia is None:
        conformance = find_conformance(raw)
    elif not conformance_psia >= 0:
        raise InputError(f"the conformance pressure must be zero or more, not {conformance_psia:g}")
    else:
        reached = conformance_psia >= raw.pressure_psia[0]
        conformance = float(raw.saturation_at(conformance_psia)) if reached else 0.0
    curve = without_conformance(raw, conformance)
    entry, at_35, at_50 = curve.pressure_at([ENTRY_SATURATION, 0.35, 0.5]).tolist()
    pressure, slope = curve.slope_per_decade()
    left = curve.extrusion_saturation
    apex_psia, apex = swanson_apex(curve)
    result = MercuryAnalysis(
        conformance=conformance,
        entry_psia=float(curve.pressure_psia[0]) if math.isnan(entry) else entry,
        r35_um=psi_um / at_35,
        r50_um=psi_um / at_50,
        dominant_throat_um=float(psi_um / pressure[slope.argmax()]),
        trapped=float(left[-1] / curve.saturation[-1]) if left.size else math.nan,
        apex_psia=apex_psia,
        apex_percent_psi=apex,
        k_swanson_md=float(swanson_air_md(apex)),
        thomeer=fit_thomeer(curve, pore_systems),
        match=None if t2 is None else match_throats(curve, t2, psi_um),
        psi_um=psi_um,
        raw=raw,
        curve=curve,
    )
    doubts = tuple(Note("warning", text) for text in _doubts(result))
    matching = result.match.notes if result.match else ()
    return replace(result, notes=raw.notes + doubts + result.thomeer.notes + matching)


@dataclass(frozen=True, eq=False)
class MercuryStudy:
    """The plugs of one file, which may hold only one."""

    plugs: tuple[MercuryAnalysis, ...] = field(repr=False)
    notes: tuple[Note, ...] = ()

    def swanson_agreement(self) -> dict[str, float]:
        """Swanson against measured permeability, in log10; empty with under three pairs."""
        pairs = [(plug.k_swanson_md, plug.curve.measured_k_md or math.nan) for plug in self.plugs]
        logs = np.log10([pair for pair in pairs if math.isfinite(sum(pair))])
        if len(logs) < 3 or not np.ptp(logs, axis=0).all():
            return {}
        gaps = logs[:, 0] - logs[:, 1]
        return {
            "swanson_r": float(np.corrcoef(logs.T)[0, 1]),
            "swanson_bias_decades": float(gaps.mean()),
            "swanson_scatter_decades": float(gaps.std(ddof=1)),
        }

    def scale(self) -> tuple[Estimate, float] | None:
        """The plugs' mean effective relaxivity (um/s), and its scatter at one depth in decades."""
        matches = [plug.match for plug in self.plugs if plug.match]
        if len(matches) < 2:
            return (matches[0].relaxivity_um_s, matches[0].scatter_decades) if matches else None
        logs = np.log10([match.relaxivity_um_s.value for match in matches])
        between = float(logs.std(ddof=1))
        within = float(np.mean([match.scatter_decades**2 for match in matches]))
        mean = Estimate(float(logs.mean()), between / math.sqrt(logs.size)).exp(10)
        return mean, math.sqrt(between**2 + within)

    def job_piece(self) -> dict[str, Any]:
        """The job keys that carry the T2 scale to ``logcore interpret``."""
        if (scale := self.scale()) is None:
            raise InputError(
                "there is no T2 scale to put in a job file",
                remedy="Give the plug's T2 distribution as well (--spectra).",
            )
        return {"capillary": {"relaxivity_um_s": scale[0].value, "scale_sd_decades": scale[1]}}

    def summary(self) -> dict[str, Any]:
        """A row for each plug in ``samples``; a lone plug's figures stand at the top as well."""
        rows = [plug.summary() for plug in self.plugs]
        if len(rows) == 1:
            return rows[0] | {"samples": rows}
        summary: dict[str, Any] = {"curves": len(rows), **self.swanson_agreement()}
        if scale := self.scale():
            summary |= {**scale[0].named("relaxivity_um_s"), "scale_sd_decades": scale[1]}
        return summary | {"k_swanson_md": [row["k_swanson_md"] for row in rows], "samples": rows}

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each plug."""
        import pandas as pd

        return pd.DataFrame([plug.summary() for plug in self.plugs])

    def curves_dataframe(self) -> pd.DataFrame:
        """A row for each reading of each plug."""
        import pandas as pd

        return pd.concat([plug.to_dataframe() for plug in self.plugs], ignore_index=True)
