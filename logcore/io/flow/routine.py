"""Routine plug tables: porosity and permeability, stress, gas expansion and water uptake."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from logcore.io.core_tables import PERMEABILITY_NAMES, POROSITY_NAMES
from logcore.io.flow import columns as lab
from logcore.io.tables import Column, Table
from logcore.lab.routine.porosity import porosity_from_densities
from logcore.model.arrays import FloatArray

POROSITY = r"porosity|phi|por|poro|cpor|phit"
PERMEABILITY = r"permeability|perm|k|ka|kair|kgas|kinf|kl|ksdr|ktim"
_STRESS = r"stress|confining|overburden|ncs|nob|ncp|pconf"
_UPTAKE = r"uptake|imbibed|imbibition|gain|cumulative|change"
_AMOUNT = r"mass|weight|height|volume|balance|reading|water|g|mg|mm|ml"
# Water is a few percent of a plug's weight, so a total weight starts near where it ends.
_LIKE_TOTAL_WEIGHT = 0.75


def _measured(
    table: Table, chosen: str | None, names: tuple[str, ...], words: str
) -> Column | None:
    if chosen:
        return table.column(chosen)
    alike = [c for c in table.columns if lab.says(c, words) or c.keys & set(names)]
    column = table.find(*names) or next((c for c in alike if c.is_numeric), None)
    if column and (others := [other.label for other in alike if other is not column]):
        table.sheet.note("assumed", f"read {column.label}, not {', '.join(others[:4])}.")
    return column


def plug_porosities(column: Column) -> FloatArray:
    values = column.fractions()
    remedy = "Correct it, or put (%) in the title."
    lab.refuse_rows(column, (values < 0) | (values >= 1), "this is not a porosity", remedy)
    return values


def plug_permeabilities(column: Column) -> FloatArray:
    """In mD. A zero is below the instrument's range, so it is left out."""
    values = column.to("mD")
    lab.refuse_rows(column, values < 0, "the permeability is negative", "Correct it, or empty it.")
    if (values == 0).any():
        column.sheet.note("warning", f"zeros in {column.label} were read as not measured.")
    return np.where(values == 0, np.nan, values)


def porosity_and_permeability(
    table: Table, porosity_column: str | None = None, permeability_column: str | None = None
) -> tuple[FloatArray | None, FloatArray | None]:
    """A fraction and mD for each row. Dry bulk and grain densities can stand in for porosity."""
    phi = _measured(table, porosity_column, POROSITY_NAMES, POROSITY)
    k = _measured(table, permeability_column, PERMEABILITY_NAMES, PERMEABILITY)
    porosity = plug_porosities(phi) if phi else None
    bulk, grain = (lab.titled(table, f"({w}) density") for w in ("bulk", "grain|skeletal|matrix"))
    if porosity is None and bulk and grain:
        table.sheet.note("assumed", "porosity is from the grain density and a dry bulk density.")
        densities = np.array([bulk[0].to("g/cm3"), grain[0].to("g/cm3")])
        known = np.isfinite(densities).all(axis=0)
        porosity = np.full(len(table), np.nan)
        porosity[known] = porosity_from_densities(*densities[:, known])
    return porosity, plug_permeabilities(k) if k else None


def stresses_psi(table: Table) -> FloatArray:
    return lab.psi(
        lab.first_titled(table, _STRESS) or lab.needed(table, "stress (psi)", "pressure")
    )


def at_one_stress(table: Table, stress_psi: float | None) -> Table:
    """The rows at ``stress_psi``; by default, each plug's row at its lowest stress."""
    if stress_psi is not None:
        rows = np.isclose(stresses_psi(table), stress_psi, rtol=0.01)
        if not rows.any():
            raise table.error(f"no row is at {stress_psi:g} psi", remedy="Give a measured stress.")
        return table.select(rows)
    names = np.array(lab.sample_names(table), dtype=object)
    if not (lab.titled(table, _STRESS) and lab.sample_column(table)) or len(set(names)) == len(
        table
    ):
        return table
    order = np.argsort(stresses_psi(table), kind="stable")
    table.sheet.note("assumed", "each plug was taken at its lowest stress.")
    return table.select(np.sort(order[np.unique(names[order], return_index=True)[1]]))


def expansions(table: Table) -> Iterator[tuple[str, float, float, float, float]]:
    """Each plug's name, two pressures as written, bulk volume in mL and dry mass in g."""
    first = lab.needed(table, "p1", "p1|p 1|pi|initial|before|first", unless="volume|mass|weight")
    second = lab.needed(table, "p2", "p2|p 2|pf|final|after|second|expanded", "volume|mass|weight")
    if lab.is_gauge(first) != lab.is_gauge(second):
        raise second.error("one pressure is gauge and the other is not", remedy="Use one kind.")
    other = (
        "vented" if lab.is_gauge(first) else "at zero on the same gauge (evacuated, if absolute)"
    )
    table.sheet.note("assumed", f"the volume that was not charged started {other}.")
    if bulk := lab.first_titled(table, "bulk volume|bulk vol|bulk ml|bulk cc|vb|bv"):
        bulk_ml = bulk.to("cm3", required=True)
    else:
        size = [
            lab.first_titled(table, words) or table.column("bulk volume (mL)")
            for words in ("diameter|diam|dia", "length")
        ]
        bulk_ml = np.pi / 4e3 * lab.millimetres(size[0]) ** 2 * lab.millimetres(size[1])
    mass = lab.first_titled(table, "mass|weight", unless="saturated|wet")
    dry_g = _grams(mass) if mass else np.full(len(table), np.nan)
    units = first.unit or second.unit
    pressures = [
        lab.psi(column, required=True) if units else column.numbers(required=True)
        for column in (first, second)
    ]
    names = [name or str(row) for row, name in enumerate(lab.sample_names(table), 1)]
    return zip(names, *(v.tolist() for v in (*pressures, bulk_ml, dry_g)), strict=True)


def _grams(column: Column) -> FloatArray:
    return column.numbers() * (
        1e-3 if lab.says(column, "mg") else 1e3 if lab.says(column, "kg") else 1
    )


def _gained(column: Column, time_s: FloatArray, dry_g: float | None) -> FloatArray:
    values = _grams(column)
    at_contact = values[(time_s <= 0) & np.isfinite(values)]
    if dry_g is not None:
        return values - dry_g
    known = values[np.isfinite(values)]
    if at_contact.size and at_contact[-1]:
        column.sheet.note("assumed", f"uptake is {column.label} less its reading at time zero.")
        values = values - at_contact[-1]
    elif (
        known.size and known[0] > _LIKE_TOTAL_WEIGHT * known.max() and not lab.says(column, _UPTAKE)
    ):
        remedy = "Give the dry mass, add a row at time zero, or title it 'uptake' if it is that."
        raise column.error("this looks like the plug's whole weight", remedy=remedy)
    return values


def uptake_records(
    table: Table, dry_g: float | None = None
) -> Iterator[tuple[str, FloatArray, FloatArray]]:
    """Each run's name, times in s and uptake: stacked by sample, or a column for each."""
    for sample, rows in lab.by_sample(table).items():
        times = lab.titled(
            rows, "time|t|elapsed|timestamp|seconds|minutes|hours", "sqrt|root|log|c"
        )
        if not table.has_titles and len(table.columns) > 1:
            table.sheet.note("assumed", "the first of the untitled columns is time.")
            times = [rows.columns[0]]
        times = times or [rows.column("time (s)")]
        left = [
            column
            for column in rows.columns
            if column.is_numeric
            and column not in (*times, lab.sample_column(rows))
            and not lab.says(column, "sqrt|root|log|temperature|temp|humidity|area|dry|fitted|rate")
        ]
        kinds = ([column for column in left if lab.says(column, w)] for w in (_UPTAKE, _AMOUNT))
        runs = next((kind for kind in kinds if kind), left) or [rows.column("uptake (g)")]
        for column in runs:
            time = next((t for t in reversed(times) if t.index < column.index), times[0])
            read = np.isfinite(column.numbers())
            if not read.any():
                raise column.error("there are no readings", remedy="Fill them in, or delete it.")
            time_s = lab.seconds(time.select(read))
            name = " ".join(filter(None, (sample, column.name if len(runs) > 1 else "")))
            yield name, time_s, _gained(column.select(read), time_s, dry_g)
