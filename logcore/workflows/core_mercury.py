"""Mercury curves from a table or workbook: what ``core micp`` does."""

from __future__ import annotations

from collections.abc import Sequence

from logcore.io.core_tables import read_core
from logcore.io.flow.mercury import Holds, read_mercury
from logcore.io.tables import TableSource
from logcore.io.titles import key
from logcore.lab.mercury.analysis import MercuryStudy, analyse_mercury
from logcore.lab.mercury.curve import MercuryCurve
from logcore.model.core import AS_RECEIVED, CoreSet
from logcore.model.distribution import Distribution
from logcore.model.errors import InputError, Note, suggest
from logcore.physics.capillary import MERCURY_ANGLE_DEG, MERCURY_TENSION_DYN_CM, washburn_psi_um
from logcore.workflows.core_plugs import notes_by_plug


def _paired(curves: Sequence[MercuryCurve], core: CoreSet) -> list[Distribution | None]:
    """Each curve's water-saturated T2: by sample name, unless there is only one of each."""
    plugs = [plug for plug in core.plugs if plug.fluid == "water"]
    plugs = plugs or [plug for plug in core.plugs if plug.fluid == AS_RECEIVED]
    if len(curves) == len(plugs) == 1:
        return [plugs[0].t2]
    by_name = {key(plug.sample): plug.t2 for plug in plugs}
    paired = [by_name.get(key(curve.sample)) for curve in curves]
    if not any(t2 is not None for t2 in paired):
        raise InputError(
            f"no water-saturated plug is named like a mercury curve, such as {curves[0].sample!r}",
            file=core.source,
            remedy="Use the same sample names in both tables, or pick one plug (--sample).",
        )
    return paired


def core_micp(
    source: TableSource,
    *,
    porosity: float | None = None,
    t2: TableSource | None = None,
    sample: str | None = None,
    holds: Holds | None = None,
    conformance_psia: float | None = None,
    pore_systems: int | None = None,
    tension_dyn_cm: float = MERCURY_TENSION_DYN_CM,
    contact_angle_deg: float = MERCURY_ANGLE_DEG,
    gauge: bool = False,
    sheet: str | None = None,
) -> MercuryStudy:
    """Analyse every mercury curve in a table, or the one named ``sample``.

    ``porosity`` is a fraction, for tables that give none. ``t2`` is a table of the same plugs'
    water-saturated T2 distributions, from which the effective relaxivity is fitted.
    """
    psi_um = washburn_psi_um(tension_dyn_cm, contact_angle_deg)
    curves, read = read_mercury(source, porosity=porosity, holds=holds, gauge=gauge, sheet=sheet)
    notes = list(read)
    if sample is not None:
        names = [curve.sample for curve in curves]
        curves = [curve for curve in curves if key(curve.sample) == key(sample)]
        if not curves:
            raise InputError(f"there is no plug {sample!r}", remedy=suggest(sample, names))
    distributions: list[Distribution | None] = [None] * len(curves)
    if t2 is not None:
        core = read_core(t2)
        distributions = _paired(curves, core)
        # Only the distributions' shapes count here, so their scale and fluid need no remark.
        unneeded = ("amplitudes", "no fluid is named")
        notes += [note for note in core.notes if not any(word in note.text for word in unneeded)]
        if not any(plug.fluid == "water" for plug in core.plugs):
            notes.append(Note("assumed", "the T2 distributions are of water-saturated plugs."))
    plugs = tuple(
        analyse_mercury(
            curve,
            conformance_psia=conformance_psia,
            pore_systems=pore_systems,
            t2=distribution,
            psi_um=psi_um,
        )
        for curve, distribution in zip(curves, distributions, strict=True)
    )
    if any(curve.porosity is None for curve in curves):
        notes.append(Note("hint", "Swanson's permeability needs the porosity (--porosity)."))
    by_plug = notes_by_plug([(plug.curve.sample, plug.notes) for plug in plugs])
    return MercuryStudy(plugs, (*notes, *by_plug))
