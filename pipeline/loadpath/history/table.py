"""Delimited text to named columns of numbers, and back."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from loadpath.arrays import Floats
from loadpath.design.units import TIME, is_unit, measures
from loadpath.errors import InputError
from loadpath.history.history import History
from loadpath.text import read_text

_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*|,\d+)?|[.,]\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_UNIT_SUFFIX = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\))")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/[AVD]|[A-Z/0¡¿]+[!?])")  # #N/A, #DIV/0!
_COMMENT = ("#", "//", "!", "%")

Row = tuple[int, list[str]]  # a line's number and its cells


@dataclass(frozen=True)
class Column:
    name: str
    unit: str | None
    values: Floats


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    lines: list[int]  # where each row stands in the file


def read_table(path: Path) -> Table:
    text = read_text(path).replace("−", "-").replace("\xa0", " ")
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')]
    separator = _separator([line for _, line in lines[-50:]])
    rows = [(number, _cells(line, separator)) for number, line in lines]
    rows = _without_empty_columns(rows if separator == " " else _without_text_columns(rows))
    start = _first_data_row(rows)
    data = [row for row in rows[start:] if not _is_comment(row[1])]
    width = Counter(len(cells) for _, cells in data).most_common(1)[0][0]
    names = _names_and_units(rows[:start], width, separator)
    values = _numbers(data, width, separator)
    columns = [Column(name, unit, values[:, index]) for index, (name, unit) in enumerate(names)]
    return Table(columns, [number for number, _ in data])


def write_table(history: History, path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["time [s]", *(f"{name} [{c.unit or '-'}]" for name, c in history.channels.items())])
        columns = [history.times, *(channel.values for channel in history.channels.values())]
        writer.writerows([f"{value + 0.0:.12g}" for value in row] for row in np.transpose(columns))


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split())
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    cells = [cell.strip() for cell in cells]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells or [""]


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(_COMMENT) and not _SPREADSHEET_ERROR.fullmatch(cells[0])


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and all(_NUMBER.fullmatch(cell) for cell in filled)


def _has_numbers(cells: list[str]) -> bool:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) > 1


def _separator(sample: list[str]) -> str:
    """The separator that makes the most rows all numbers. Ties go to the earlier: `1,5;2,5` is two cells."""
    scores = {mark: sum(_is_data(_cells(line, mark)) for line in sample) for mark in "\t;| ,"}
    if not any(scores.values()):  # there may be a column of remarks
        scores = {mark: sum(_has_numbers(_cells(line, mark)) for line in sample) for mark in "\t;|,"}
    best = max(scores, key=lambda mark: scores[mark])
    if not scores[best]:
        raise _no_numbers()
    return best


def _no_numbers() -> InputError:
    return InputError(
        "no rows of numbers were found.",
        "Give a column of time and one or more of loads, as plain numbers without thousands marks, "
        "separated by tabs, semicolons, commas or spaces.",
    )


def _without_text_columns(rows: list[Row]) -> list[Row]:
    """Leave out a column that has words in most rows and a number in none."""
    body = [cells for _, cells in rows if _has_numbers(cells) and not cells[0].startswith(_COMMENT)]
    filled = Counter(index for cells in body for index, cell in enumerate(cells) if cell)
    text = {index for index, count in filled.items() if count > len(body) / 2}
    text -= {i for i in text if any(_NUMBER.fullmatch(cell) for cells in body for cell in cells[i : i + 1])}
    return [
        (number, cells if cells[0].startswith(_COMMENT) and 0 in text else _without(cells, text))
        for number, cells in rows
    ]


def _without(cells: list[str], columns: set[int]) -> list[str]:
    return [cell for index, cell in enumerate(cells) if index not in columns] or [""]


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    used = {index for _, cells in rows if _is_data(cells) for index, cell in enumerate(cells) if cell}
    if not used:
        raise _no_numbers()
    empty = set(range(max(used))) - used
    return [(number, _without(cells, empty)) for number, cells in rows]


def _first_data_row(rows: list[Row]) -> int:
    """The first row of numbers, or a row just above it that is part numbers: a damaged one, not a header."""
    start = next(index for index, (_, cells) in enumerate(rows) if _is_data(cells))
    width = len(rows[start][1])
    while start:
        first, *rest = rows[start - 1][1]
        # Channels may be named 1, 2, 3, so numbers after a word are damage only with a header above them.
        headed = any(len(cells) == width and not _has_numbers(cells) for _, cells in rows[: start - 1])
        damaged = headed and len(rest) == width - 1 and all(_NUMBER.fullmatch(cell) for cell in rest)
        if not (damaged or _NUMBER.fullmatch(first)):
            break
        start -= 1
    return start


def _names_and_units(above: list[Row], width: int, separator: str) -> list[tuple[str, str | None]]:
    headers = [(number, _header_cells(cells, separator, width)) for number, cells in above]
    headers = [row for row in headers if any(re.search(r"[^\W_]", cell) for cell in row[1])]
    unit_row: list[str] = []
    if len(headers) > 1 and len(headers[-2][1]) == width and _is_unit_row(headers[-1][1]):
        unit_row = headers.pop()[1]
        if separator == " " and len(unit_row) != width:
            raise InputError("the row of units is not as wide as the table.", "Write [-] where there is none.")
    # Comments may stand between the header and the numbers.
    commented = {number for number, cells in above if cells[0].startswith(_COMMENT)}
    while len(headers) > 1 and headers[-1][0] in commented and len(headers[-1][1]) != width:
        headers.pop()
    if not headers or len(headers[-1][1]) != width:
        raise InputError(
            f"the {width} columns of numbers have no header with {width} names.",
            "Put one name for each column above the numbers, and quote names that hold the separator.",
            key=f"line {headers[-1][0]}" if headers else "line 1",
        )
    line, names = headers[-1]
    columns = [_name_and_unit(name) for name in names]
    for index, cell in enumerate(unit_row[:width]):
        if cell.strip("[]() -"):
            columns[index] = (names[index], cell.strip("[]() "))
    twice = [name for name, count in Counter(name for name, _ in columns).items() if count > 1]
    if twice:
        raise InputError(f'two columns are named "{twice[0]}".', "Rename one.", key=f"line {line}")
    return columns


def _header_cells(cells: list[str], separator: str, width: int) -> list[str]:
    first = cells[0].lstrip("#/!% ")
    cells = cells[1:] if cells[0] and not first and separator == " " else [first, *cells[1:]]
    if (
        separator != " "
        or all(cell.startswith(("[", "(")) for cell in cells[:1])
        or (len(cells) == width and _is_unit_row(cells))
    ):
        return cells
    joined: list[str] = []
    for cell in cells:  # `time [s]` is one name, though a space splits it
        if joined and cell.startswith(("[", "(")):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _is_unit_row(cells: list[str]) -> bool:
    """A unit that is not known here, such as a strain gauge's, does not spoil the row."""
    known = sum(bool(re.fullmatch(r"\[.*\]|\(.*\)|-?", cell)) or is_unit(cell) for cell in cells)
    return known == len(cells) or (known > len(cells) / 2 and any(measures(cell, TIME) for cell in cells))


def _name_and_unit(cell: str) -> tuple[str, str | None]:
    """`Fx [N]` and `Fx (N)` give a unit. `Fx(2)` does not, and nor do `F(t)` and `F(A)`, which may name a joint."""
    match = _UNIT_SUFFIX.fullmatch(cell)
    unit = (match[2] or match[3] or "").strip() if match else ""
    bracketed = match and match[2] and len(unit) > 2 and not unit.isdigit()  # a unit, even if not one known here
    if match and (unit == "-" or bracketed or (unit not in ("", "A", "K", "M", "t") and is_unit(unit))):
        return match[1], None if unit == "-" else unit
    return cell, None


def _numbers(data: list[Row], width: int, separator: str) -> Floats:
    for line, cells in data:
        wrong = [cell for cell in cells if not _NUMBER.fullmatch(cell)]
        if wrong or len(cells) != width:
            count = f"this row has {len(cells) - len(wrong)} values, and the others have {width}."
            cause = f'"{wrong[0]}" is not a number.' if any(wrong[:1]) else count
            raise InputError(cause, "Mend or remove that row.", key=f"line {line}")
    with_comma = [(line, cell) for line, cells in data for cell in cells if "," in cell]
    if with_comma and (
        all(_GROUPED.fullmatch(cell) for _, cell in with_comma)
        or any("." in cell for _, cells in data for cell in cells)
    ):
        line, cell = with_comma[0]
        raise InputError(
            f'the comma in "{cell}" could mark decimals or thousands.',
            "Export the table with one decimal mark and no thousands marks.",
            key=f"line {line}",
        )
    # Semicolons come from countries where 1.250 beside 310 is above a thousand.
    with_point = [(line, cell) for line, cells in data for cell in cells if "." in cell]
    if separator == ";" and with_point and all(_GROUPED.fullmatch(cell) for _, cell in with_point):
        line, cell = with_point[0]
        raise InputError(
            f'the point in "{cell}" could mark decimals or thousands.',
            "Export the table without thousands marks, or with commas between its columns.",
            key=f"line {line}",
        )
    values = np.array([[float(cell.replace(",", ".")) for cell in cells] for _, cells in data])
    if not np.isfinite(values).all():
        line = data[int(np.argmin(np.isfinite(values).all(axis=1)))][0]
        raise InputError("a number here is too large.", "Mend or remove that row.", key=f"line {line}")
    return values
