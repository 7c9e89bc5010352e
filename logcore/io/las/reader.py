"""A LAS file to a well log, and the other tables of a LAS 3 file to DataFrames."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from logcore.io import limits
from logcore.io.depth import DEPTH_NAMES, check_stated_range, null_places
from logcore.io.las.cells import split_cells, to_number
from logcore.io.las.header import HeaderLine, free_text, read_header, values_before_labels
from logcore.io.las.rows import Layout, find_delimiter, read_columns
from logcore.io.las.sections import Section, split_sections
from logcore.io.remarks import Remarks, some_of
from logcore.io.source import Source, read_bytes, source_name
from logcore.io.text import decode_text
from logcore.model.errors import InputError, Note, suggest
from logcore.model.log import Curve, HeaderItem, WellLog
from logcore.model.units import metres_per

if TYPE_CHECKING:
    import pandas as pd

_DELIMITERS = {"COMMA": ",", "TAB": "\t", "SEMICOLON": ";"}
_FORMAT_ITEMS = ("VERS", "WRAP", "DLM")


def _value(items: list[HeaderItem], name: str) -> str:
    return next((item.value for item in items if item.name.upper() == name), "")


class LasFile:
    """The sections of a LAS file, with its header read."""

    def __init__(self, source: Source) -> None:
        self.name = source_name(source)
        text, self.notes = decode_text(read_bytes(source), self.name)
        self.sections = split_sections(text, self.name)
        self.remarks = Remarks(self.name)
        self._find_untitled_data()
        self._check_header_size()
        self.format = self._items(self._lines("version"))
        self.version = to_number(_value(self.format, "VERS"))
        self.well = self._items(values_before_labels(self._lines("well"), self.version))
        self.null = to_number(_value(self.well, "NULL"))

    def _of_kind(self, kind: str) -> list[Section]:
        return [section for section in self.sections if section.kind == kind]

    def _find_untitled_data(self) -> None:
        """Take a last section of numbers as the data, where its title has lost the A."""
        if len(self.sections) < 2 or self.tables or not self._of_kind("curves"):
            return
        last = self.sections[-1]
        first_words = [line.split()[0] for _, line in islice(last.content(), 1)]
        if not last.kind and first_words and to_number(first_words[0]) is not None:
            self.sections[-1] = replace(last, title=f"A {last.title}")
            self.remarks.add("a section with no ~A in its title was read as data", last.title_line)

    def _check_header_size(self) -> None:
        total = 0
        for section in self.sections:
            if section.kind != "data" and not section.definition:
                lines = section.text.count("\n", section.start, section.stop)
                total += lines
                limits.check_limit(total, limits.MAX_HEADER_LINES, "header lines", self.name)

    def _lines(self, kind: str) -> list[HeaderLine]:
        return [line for section in self._of_kind(kind) for line in read_header(section, kind)]

    def _items(self, lines: list[HeaderLine]) -> list[HeaderItem]:
        for line in lines:
            if line.item is None:
                self.remarks.add(
                    "a header line that is no item was skipped", line.number, line.text
                )
        return [line.item for line in lines if line.item]

    @property
    def tables(self) -> list[Section]:
        """The sections that hold rows: the log's first, then the others of a LAS 3 file."""
        return self._of_kind("data") + [s for s in self.sections if s.definition and not s.kind]

    def _definition(self, data: Section) -> Section | None:
        named = [s for s in self.sections if s.name.lower() == data.definition.lower()]
        found = named or (self._of_kind("curves") if data.kind == "data" else [])
        above = [section for section in found if section.start < data.start]
        return above[-1] if above else next(iter(found), None)

    def _layout(self, data: Section, width: int) -> Layout:
        declared = _DELIMITERS.get(_value(self.format, "DLM").upper())
        delimiter = find_delimiter(data, declared, width)
        counts = [len(split_cells(t, delimiter, None)) for _, t in islice(data.content(), 3)]
        wrap = _value(self.format, "WRAP").upper()
        looks_wrapped = len(counts) > 1 and counts[0] == 1 and 1 < counts[1] < width
        looks_whole = counts[:1] == [width]
        wrapped = looks_wrapped or (wrap.startswith("Y") and not looks_whole)
        return Layout(delimiter, wrapped, self.null)

    def _column_choices(self, data: Section) -> list[tuple[list[HeaderItem], list[HeaderLine]]]:
        """What the columns may be, likeliest first, each with the lines that it leaves out."""
        definition = self._definition(data)
        titles = [HeaderItem(word) for word in data.title.split()[1:]]
        if definition is None:
            if not titles or titles[0].name.upper() not in DEPTH_NAMES:
                raise InputError(
                    f"no section names the curves of ~{data.name}",
                    file=self.name,
                    remedy="Add a ~Curve section with a line for each column.",
                )
            self.remarks.add("there is no ~Curve section, so the names on the ~A line were used")
            return [(titles, [])]
        lines = read_header(definition, "curves")
        limits.check_limit(len(lines), limits.MAX_CURVES, "curves", self.name)
        choices = []
        for marks in (1, 2, 0):
            kept = [line.item for line in lines if line.item and line.marks >= marks]
            left = [line for line in lines if not line.item or line.marks < marks]
            if kept and (kept, left) not in choices:
                choices.append((kept, left))
        if not choices:
            raise InputError(
                f"~{definition.name} names no curves",
                file=self.name,
                place=f"line {definition.title_line}",
                remedy="Add a line such as 'DEPT.M : Depth' for each column.",
            )
        # The names on the ~A line can tell which curves a file with too few columns has.
        items, left = choices[0]
        names = [item.name.upper() for item in items[: len(titles)]]
        if 1 < len(titles) < len(items) and names == [title.name.upper() for title in titles]:
            choices.append((items[: len(titles)], left + lines[len(titles) :]))
        return choices

    def curves(self, data: Section) -> list[Curve]:
        """The columns of a data section, still with their null values."""
        errors = []
        for items, left_out in self._column_choices(data):
            remarks = Remarks(self.name)
            try:
                columns = read_columns(data, items, self._layout(data, len(items)), remarks)
            except InputError as error:
                errors.append(error)
                continue
            for line in left_out:
                remarks.add("a curve line with no column was skipped", line.number, line.text)
            self.notes += remarks.notes()
            return [
                Curve(item.name or "UNKNOWN", values, item.unit, item.description, item.value)
                for item, values in zip(items, columns, strict=True)
            ]
        raise errors[0]

    def _chosen(self, frame: str | None) -> Section:
        tables = self.tables
        if not tables:
            raise InputError(
                "there is no data section",
                file=self.name,
                remedy="Check that the file is whole: the rows follow a line that starts with ~A.",
            )
        if frame and len(tables) > 1:
            for table in tables:
                if table.name.lower() == frame.lower():
                    return table
            raise InputError(
                f"there is no data section {frame!r}",
                file=self.name,
                remedy=suggest(frame, (table.name for table in tables)),
            )
        if len({table.name.lower() for table in self._of_kind("data")}) < len(
            self._of_kind("data")
        ):
            raise InputError(
                "a second data section starts here",
                file=self.name,
                place=f"line {tables[1].title_line}",
                remedy="Put each log in a file of its own.",
            )
        chosen = next((table for table in tables if any(table.content())), tables[0])
        if len(tables) > 1 and (chosen.kind != "data" or tables[1].kind == "data"):
            others = some_of([table.name for table in tables if table is not chosen])
            text = f"{self.name}: ~{chosen.name} was read. Set log.frame for another: {others}."
            self.notes += (Note("assumed", text),)
        return chosen

    def _other_text(self, data: Section) -> str:
        """~Other, then the sections that LAS 2.0 has no place for, so that they are not lost."""
        parts = [free_text(section) for section in self._of_kind("other")]
        used = (data, self._definition(data))
        for section in self.sections:
            if section.kind in ("", "curves") and not any(section is s for s in used):
                if section.stop - section.start > limits.MAX_DATA_LINE_CHARACTERS:
                    self.remarks.add("a long section was not copied", section.title_line)
                    continue
                lines = [line.rstrip() for _, line in section.content()]
                parts.append("\n".join([f"[{section.title.strip()}]", *lines]))
        return "\n".join(part for part in parts if part)

    def _index_position(self, curves: list[Curve]) -> int:
        """The first curve, unless that is a time or a counter and a later one is the depth."""
        first = curves[0]
        if not first.is_text and (first.name.upper() in DEPTH_NAMES or metres_per(first.unit)):
            return 0
        for position, curve in enumerate(curves):
            if curve.name.upper() in DEPTH_NAMES and not curve.is_text:
                if not null_places(curve.values, self.null).any():
                    self.remarks.add(f"{curve.name} was taken as the depth, not {first.name}")
                    return position
        if first.is_text:
            raise InputError(
                f"the first curve, {first.name}, holds text ({first.values[0][:30]!r}), not depths",
                file=self.name,
                remedy="Export the log against depth.",
            )
        return 0

    def log(self, frame: str | None = None) -> WellLog:
        data = self._chosen(frame)
        curves = self.curves(data)
        if not len(curves[0].values):
            raise InputError(
                f"~{data.name} holds no rows",
                file=self.name,
                place=f"line {data.title_line}",
                remedy="Export the log again, with its data.",
            )
        position = self._index_position(curves)
        index = curves.pop(position)
        if self.null is not None:
            curves = [_without_null(curve, self.null) for curve in curves]
            index = replace(
                index, values=np.where(null_places(index.values, self.null), np.nan, index.values)
            )
        provenance = [item for item in self.format if item.name.upper() not in _FORMAT_ITEMS]
        parameters = (*self._items(self._lines("parameters")), *provenance)
        other = self._other_text(data)
        log = WellLog(index, tuple(curves), tuple(self.well), parameters, other, self.name)
        if position == 0:
            check_stated_range(log, self.remarks)
        return replace(log, notes=self.notes + self.remarks.notes())


def _without_null(curve: Curve, null: float) -> Curve:
    if curve.is_text or not (is_null := curve.values == null).any():
        return curve
    values = curve.values.copy()
    values[is_null] = np.nan
    return replace(curve, values=values)


def read_las(source: Source, frame: str | None = None) -> WellLog:
    """The log in a LAS file. ``frame`` names another data section of a LAS 3 file."""
    return LasFile(source).log(frame)


def read_las_core(source: Source) -> pd.DataFrame:
    """The core sections of a LAS 3 file, or the only table of any LAS file, as one table.

    Columns are titled ``NAME (unit)``, or ``NAME`` where there is no unit. Nulls are NaN.
    """
    import pandas as pd

    file = LasFile(source)
    cores = [table for table in file.tables if re.match("core", table.name, re.IGNORECASE)]
    frames = []
    for table in cores or [file._chosen(None)]:
        curves = file.curves(table)
        curves = curves if file.null is None else [_without_null(c, file.null) for c in curves]
        titles = [f"{curve.name} ({curve.unit})" if curve.unit else curve.name for curve in curves]
        frames.append(pd.DataFrame(dict(zip(titles, (c.values for c in curves), strict=True))))
    frame = pd.concat(frames, ignore_index=True)
    frame.attrs["notes"] = file.notes + file.remarks.notes()
    return frame
