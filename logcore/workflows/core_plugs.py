"""Plug tables: ``core imbibition``, ``boyle``, ``stress``, ``routine`` and ``compare``."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, Literal, Protocol, TypeVar

import numpy as np

from logcore.io.flow import columns as lab
from logcore.io.flow import routine
from logcore.io.flow.methods import read_methods
from logcore.io.tables import TableSource, read_table
from logcore.lab.imbibition import Imbibition, fit_imbibition
from logcore.lab.routine.comparison import MethodComparison, compare_methods
from logcore.lab.routine.porosity import BoylePorosity, Porosimeter, boyle_porosity
from logcore.lab.routine.stress import StressDependence, fit_stress
from logcore.lab.routine.trend import PermeabilityTrend, fit_trend
from logcore.model.errors import InputError, Note, in_file

if TYPE_CHECKING:
    import pandas as pd


class _Summarised(Protocol):
    def summary(self) -> dict[str, Any]: ...


Result = TypeVar("Result", bound=_Summarised)


@dataclass(frozen=True, eq=False)
class PlugResults(Generic[Result]):
    """One analysis of each plug in a table."""

    samples: tuple[str, ...]
    results: tuple[Result, ...] = field(repr=False)
    notes: tuple[Note, ...] = ()

    def __str__(self) -> str:
        return self.to_dataframe().to_string(index=False)

    def _rows(self) -> list[dict[str, Any]]:
        pairs = zip(self.samples, self.results, strict=True)
        return [{"sample": sample, **result.summary()} for sample, result in pairs]

    def summary(self) -> dict[str, Any]:
        """One plug's figures, or a row for each of several."""
        rows = self._rows()
        return rows[0] if len(rows) == 1 else {"samples": rows}

    def to_dataframe(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self._rows())


def notes_by_plug(plugs: Sequence[tuple[str, Sequence[Note]]]) -> tuple[Note, ...]:
    """Each note once, with the plugs that it is about where there are several."""
    samples: dict[Note, list[str]] = {}
    for sample, notes in plugs:
        for note in notes:
            samples.setdefault(note, []).append(sample)
    if len(plugs) == 1:
        return tuple(samples)
    return tuple(
        replace(note, text=f"plug{'s' * (len(names) > 1)} {', '.join(names)}: {note.text}")
        for note, names in samples.items()
    )


def core_imbibition(
    source: TableSource,
    *,
    dry_mass_g: float | None = None,
    start_s: float | None = None,
    end_s: float | None = None,
    sheet: str | None = None,
) -> PlugResults[Imbibition]:
    """The imbibition slope and connectivity class of each run in a table of time and uptake."""
    table = read_table(source, sheet)
    names, results = [], []
    for name, time_s, uptake in routine.uptake_records(table, dry_mass_g):
        try:
            results.append(fit_imbibition(time_s, uptake, start_s=start_s, end_s=end_s))
        except InputError as error:
            error.file, error.place = table.source, f"plug {name}" if name else None
            raise
        names.append(name or str(len(results)))
    notes = notes_by_plug([(name, one.notes) for name, one in zip(names, results, strict=True)])
    return PlugResults(tuple(names), tuple(results), table.notes + notes)


def core_boyle(
    source: TableSource,
    *,
    chamber_ml: float,
    reference_ml: float,
    charged: Literal["chamber", "reference"] = "chamber",
    pressure_error: float = Porosimeter.pressure_error,
    bulk_error: float = Porosimeter.bulk_error,
    sheet: str | None = None,
) -> PlugResults[BoylePorosity]:
    """Porosity and grain density from a table of gas expansions, a row for each plug."""
    cell = Porosimeter(chamber_ml, reference_ml, charged, pressure_error, bulk_error)
    table = read_table(source, sheet)
    names, results = [], []
    for row, (name, first, second, bulk_ml, dry_g) in enumerate(routine.expansions(table)):
        try:
            results.append(boyle_porosity(first, second, bulk_ml, cell, dry_g))
        except InputError as error:
            raise table.error(error.problem, row, remedy=error.remedy or "Correct it.") from None
        names.append(name)
    note = Note("assumed", f"the {charged} volume was charged first (--charged).")
    return PlugResults(tuple(names), tuple(results), (*table.notes, note))


def core_stress(
    source: TableSource,
    *,
    stress_psi: float | None = None,
    porosity_column: str | None = None,
    permeability_column: str | None = None,
    sheet: str | None = None,
) -> PlugResults[StressDependence]:
    """Each plug's stress laws; with ``stress_psi``, its porosity and permeability there."""
    table = read_table(source, sheet)
    stress = routine.stresses_psi(table)
    both = routine.porosity_and_permeability(table, porosity_column, permeability_column)
    names = np.array([name or "1" for name in lab.sample_names(table)], dtype=object)
    results = {}
    with in_file(table.source):
        for name in dict.fromkeys(names):
            rows = names == name
            porosity, k_md = (None if values is None else values[rows] for values in both)
            results[name] = fit_stress(stress[rows], porosity, k_md, at_psi=stress_psi)
    if not any(result.porosity or result.permeability for result in results.values()):
        raise table.error(
            "no plug has a porosity or a permeability at two stresses",
            remedy="Give a row for each plug and stress.",
        )
    notes = notes_by_plug([(name, result.notes) for name, result in results.items()])
    return PlugResults(tuple(results), tuple(results.values()), table.notes + notes)


def core_routine(
    source: TableSource,
    *,
    stress_psi: float | None = None,
    porosity_column: str | None = None,
    permeability_column: str | None = None,
    sheet: str | None = None,
) -> PermeabilityTrend:
    """The porosity-permeability trend of a table of plugs, with each one's RQI."""
    table = routine.at_one_stress(read_table(source, sheet), stress_psi)
    porosity, k_md = routine.porosity_and_permeability(table, porosity_column, permeability_column)
    if porosity is None or k_md is None:
        missing = "porosity" if porosity is None else "permeability"
        remedy = f"Title it {missing!r}, or name it (--{missing}-column)."
        raise table.error(f"there is no {missing} column", remedy=remedy)
    label = lab.sample_column(table) or lab.first_titled(table, "depth")
    with in_file(table.source):
        trend = fit_trend(porosity, k_md, label.texts() if label else None)
    return replace(trend, notes=table.notes + trend.notes)


def core_compare(*sources: TableSource, relaxivity_um_s: float | None = None) -> MethodComparison:
    """Porosity, permeability and pore size by each method, from tables joined on sample name."""
    samples, measured, notes = read_methods(sources)
    comparison = compare_methods(samples, measured, relaxivity_um_s)
    return replace(comparison, notes=notes + comparison.notes)
