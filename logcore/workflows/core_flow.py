"""A permeameter's tables: what ``core transient``, ``balance`` and ``steady`` do."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from logcore.io.flow import permeameter
from logcore.io.tables import Column, Table, TableSource, read_table
from logcore.lab.darcy import Cylinder
from logcore.lab.steady import Klinkenberg, RateAt, SteadyFlow, fit_klinkenberg, steady_permeability
from logcore.lab.transient.balance import MassBalance, mass_balance
from logcore.lab.transient.experiment import TransientRun, TransientTest
from logcore.lab.transient.matching import HistoryMatch, PressureRecord, match_history
from logcore.lab.transient.simulator import simulate_transient
from logcore.model.arrays import FloatArray
from logcore.model.errors import InputError, Note, in_file
from logcore.physics.real_gas import GasTable, gas_table, liquid_table


class _Conditions:
    """The fluid, temperature and plug size: as given, or else as the table states them."""

    def __init__(self, table: Table | None, **given: Any) -> None:
        self.table, self.given = table, given
        self.stated = permeameter.stated_conditions(table) if table else {}

    def has(self, name: str) -> bool:
        return self.given[name] is not None or name in self.stated

    def __getitem__(self, name: str) -> Any:
        if self.given[name] is not None:
            return self.given[name]
        value = _required(self.stated.get(name), name)
        if isinstance(value, Column):
            value = permeameter.condition_value(value, name)
        if self.table:
            shown = value if isinstance(value, str) else f"{value:g}"
            self.table.sheet.note("assumed", f"{name} is {shown}, as the table says.")
        return value

    def gas(self, highest_psia: float) -> GasTable:
        return gas_table(self["fluid"], self["temperature_c"], highest_psia)

    def plug(self) -> Cylinder:
        return Cylinder(self["diameter_mm"], self["length_mm"])


def _required(value: Any, name: str) -> Any:
    if value is None:
        raise InputError(f"{name} is not known", remedy=f"Give it (--{name.replace('_', '-')}).")
    return value


def core_steady(
    source: TableSource,
    *,
    fluid: str | None = None,
    temperature_c: float | None = None,
    diameter_mm: float | None = None,
    length_mm: float | None = None,
    viscosity_cp: float | None = None,
    rate_at: RateAt | None = None,
    gauge: bool = False,
    sheet: str | None = None,
) -> SteadyFlow | Klinkenberg:
    """Permeability from a table of steady rates and pressures, with the Klinkenberg correction.

    ``viscosity_cp`` stands for a liquid in place of ``fluid``. A table of mean pressure and
    apparent permeability needs no settings, and gives the correction alone.
    """
    table = read_table(source, sheet)
    with in_file(table.source):
        if apparent := permeameter.apparent_permeabilities(table, gauge):
            slip = fit_klinkenberg(*apparent)
            return replace(slip, notes=table.notes + slip.notes)
        if fluid is not None and viscosity_cp is not None:
            raise InputError("a fluid has its own viscosity", remedy="Give only one of the two.")
        points = permeameter.steady_points(table, gauge)
        conditions = _Conditions(
            table,
            fluid=fluid,
            temperature_c=temperature_c,
            diameter_mm=diameter_mm,
            length_mm=length_mm,
        )
        plug, inlet, outlet = conditions.plug(), points.inlet_psia, points.outlet_psia
        gas = conditions.gas(inlet.max()) if viscosity_cp is None else liquid_table(viscosity_cp)
        place = rate_at or points.rate_at
        flow = steady_permeability(points.rate_ml_min, inlet, outlet, gas, plug, place or "inlet")
    notes = table.notes
    ratio = float(np.mean(gas.density(inlet) / gas.density(outlet)))
    if place is None and ratio > 1.001:
        text = (
            "the rates are at inlet pressure, as from a pump. If they were metered at the outlet, "
            f"say so (--rate-at): permeability would be about {ratio:.3g} times lower."
        )
        notes += (Note("warning" if ratio > 1.05 else "assumed", text),)
    return replace(flow, notes=notes + flow.notes)


def core_balance(
    source: TableSource,
    *,
    dead_volume_ml: float,
    fluid: str | None = None,
    temperature_c: float | None = None,
    diameter_mm: float | None = None,
    length_mm: float | None = None,
    compressibility_per_psi: float | None = None,
    volume_sd_ml: float = 0.01,
    pressure_sd_psi: float = 1.0,
    gauge: bool = False,
    sheet: str | None = None,
) -> MassBalance:
    """Pore volume and compressibility from a table of stages; porosity, with the plug's size.

    ``dead_volume_ml`` is upstream and downstream together.
    """
    table = read_table(source, sheet)
    with in_file(table.source):
        stages = permeameter.balance_stages(table, gauge)
        conditions = _Conditions(
            table,
            fluid=fluid,
            temperature_c=temperature_c,
            diameter_mm=diameter_mm,
            length_mm=length_mm,
        )
        sized = conditions.has("diameter_mm") or conditions.has("length_mm")
        plug = conditions.plug() if sized else None
        balance = mass_balance(
            stages,
            conditions.gas(max(max(stage.initial_psia, stage.final_psia) for stage in stages)),
            dead_volume_ml,
            plug=plug,
            compressibility_per_psi=compressibility_per_psi,
            volume_sd_ml=volume_sd_ml,
            pressure_sd_psi=pressure_sd_psi,
        )
    return replace(balance, notes=table.notes + balance.notes)


def _pressures_of_record(
    record: PressureRecord, held: FloatArray | None, initial: float | None, inlet: float | None
) -> tuple[float, float, list[Note]]:
    """The initial and inlet pressures, from the record where they were not given."""
    notes = []
    if initial is None:
        initial = max(record.starting_psia, 0.0)
        notes.append(Note("assumed", f"the plug began at the first reading, {initial:.5g} psia."))
    if inlet is None and held is not None:
        inlet = float(np.median(held))
        drift = float(np.ptp([np.median(part) for part in np.array_split(held, min(5, held.size))]))
        if drift > 0.05 * abs(inlet - initial):
            raise InputError(
                f"the inlet pressure moves by {drift:.3g} psi, but the method holds it constant",
                remedy="Use a run with a regulated inlet; pulse decay is a different test.",
            )
    elif inlet is None:
        inlet = record.settled_psia
        if inlet is None:
            raise InputError(
                "the outlet has not settled, so the record does not show the inlet pressure",
                remedy="Give it (--inlet-psia).",
            )
        notes.append(Note("assumed", f"the inlet was at the last readings, {inlet:.5g} psia."))
    return initial, inlet, notes


def core_transient(
    source: TableSource | None = None,
    *,
    downstream_ml: float,
    fluid: str | None = None,
    temperature_c: float | None = None,
    diameter_mm: float | None = None,
    length_mm: float | None = None,
    porosity: float | None = None,
    porosity_sd: float = 0.0,
    compressibility_per_psi: float | None = None,
    stages: TableSource | None = None,
    initial_psia: float | None = None,
    inlet_psia: float | None = None,
    confining_psia: float | None = None,
    upstream_ml: float = 0.0,
    slip_psi: float = 0.0,
    k_md: float | None = None,
    match_from_h: float | None = None,
    cells: int = 50,
    gauge: bool = False,
    sheet: str | None = None,
) -> HistoryMatch | TransientRun:
    """Match a record of outlet pressure; or, with ``k_md`` in place of a record, simulate a run.

    ``stages`` is a table for :func:`core_balance`, which then gives the porosity and the
    compressibility. :class:`~logcore.lab.transient.experiment.TransientTest` explains the rest.
    """
    if (source is None) == (k_md is None):
        raise InputError(
            "give either a pressure record to match or a permeability to simulate (--k-md)"
        )
    table = None if source is None else read_table(source, sheet)
    conditions = _Conditions(
        table,
        fluid=fluid,
        temperature_c=temperature_c,
        diameter_mm=diameter_mm,
        length_mm=length_mm,
    )
    notes: list[Note] = []
    with in_file(table.source if table else None):
        if table:
            record, held = permeameter.pressure_record(table, gauge)
            initial_psia, inlet_psia, notes = _pressures_of_record(
                record, held, initial_psia, inlet_psia
            )
        if stages is not None:
            if porosity is not None:
                raise InputError("the stages give the porosity", remedy="Give only one of the two.")
            balance = core_balance(
                stages,
                dead_volume_ml=upstream_ml + downstream_ml,
                compressibility_per_psi=compressibility_per_psi,
                gauge=gauge,
                **{name: conditions[name] for name in conditions.given},
            )
            measured = _required(balance.porosity, "porosity")
            porosity, porosity_sd = measured.value, max(measured.sd, porosity_sd)
            compressibility_per_psi = max(balance.compressibility_per_psi.value, 0.0)
            notes += balance.notes
            if not upstream_ml:
                notes.append(Note("warning", "with no upstream volume, the pores include it."))
        if compressibility_per_psi is None:
            notes.append(Note("assumed", "the pores are rigid; give their compressibility if not."))
        ends = _required(initial_psia, "initial_psia"), _required(inlet_psia, "inlet_psia")
        plug, porosity = conditions.plug(), _required(porosity, "porosity")
        test = TransientTest(
            conditions.gas(max(ends)),
            plug,
            porosity,
            *ends,
            downstream_ml,
            upstream_ml,
            compressibility_per_psi or 0.0,
            confining_psia,
            slip_psi,
        )
        if table is None:
            run = simulate_transient(test, _required(k_md, "k_md"), cells=cells)
            return replace(run, notes=tuple(notes))
        from_s = None if match_from_h is None else 3600 * match_from_h
        match = match_history(
            test, record, match_from_s=from_s, porosity_sd=porosity_sd, cells=cells
        )
    return replace(match, notes=(*table.notes, *notes, *match.notes))
