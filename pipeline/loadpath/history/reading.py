"""A history file to a History: its time column, its units and its window."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from loadpath.arrays import Floats
from loadpath.design import units
from loadpath.design.cases import HistorySource
from loadpath.errors import InputError, located, unknown
from loadpath.history.history import Channel, History
from loadpath.history.table import Column, read_table

_PLAIN_TIME = re.compile(r"(?i)(.*\.)?(time|t)")
_ROWS_FOR_EVIDENCE = 20  # fewer uneven times can fit an even step by chance


def read_history(folder: Path, source: HistorySource) -> History:
    assert source.file is not None
    if not (folder / source.file).is_file():
        raise InputError(f'there is no file "{source.file}".', "Give its path from the design folder.", key="file")
    with located(source.file):
        table = read_table(folder / source.file)
    columns = _with_units({column.name: column for column in table.columns}, source.units)
    clock = columns.pop(_time_column(columns, source.time))
    if clock.unit is not None and not units.measures(clock.unit, units.TIME):
        raise InputError(f'"{clock.name}" is in "{clock.unit}", not a time.', "Name another.", key="time")
    if clock.unit is None and not _PLAIN_TIME.fullmatch(clock.name):  # such as Time_ms
        raise InputError(
            f'the history gives no unit for "{clock.name}".',
            f'Add `units: {{"{clock.name}": s}}`, with the true unit, to `history`.',
            key="time",
        )
    notes = [] if clock.unit else [f'{source.file} gives no unit for "{clock.name}", so it is in seconds.']
    seconds = units.factor(clock.unit or "s", units.TIME)
    times = clock.values
    if (even := even_times(times)) is not None:
        times = even
        step = (even[1] - even[0]) * seconds
        notes.append(f"The times in {source.file} are rounded. Its even step of {step:.6g} s was restored.")
    stalls = np.flatnonzero(np.diff(times) <= 0)
    if len(stalls) or len(times) < 2:
        raise InputError(
            "time does not advance here.",
            "Give two or more rows, in rising order of time, each time once.",
            file=source.file,
            key=f"line {table.lines[stalls[0] + 1 if len(stalls) else 0]}",
        )
    channels = {name: Channel(column.values, column.unit) for name, column in columns.items()}
    history = History(times * seconds, channels, tuple(notes))
    return history.window(*source.window) if source.window else history


def even_times(times: Floats) -> Floats | None:
    """Evenly spaced times of which these are evidently the rounded form, if there are such."""
    steps = np.diff(times)
    if len(times) < _ROWS_FOR_EVIDENCE or np.ptp(steps) <= 1e-6 * abs(steps.mean()):
        return None
    digits = next((d for d in range(10) if np.allclose(times, times.round(d), rtol=1e-14, atol=0)), None)
    if digits is None:
        return None
    # Where a step is about one last digit, a few odd steps are missing or repeated rows, not rounding.
    odd = min((steps > steps.mean()).mean(), (steps < steps.mean()).mean())
    if steps.mean() * 10**digits < 1.5 and odd < 0.1:
        return None
    # Coarse times in a short pattern (rise 1 s, hold 2 s, …) are a typed duty cycle.
    if digits < 2 and any(np.allclose(steps[period:], steps[:-period]) for period in (2, 3, 4)):
        return None
    index = np.arange(len(times))
    fitted = np.polyval(np.polyfit(index, times, 1), index)
    for even, slack in ((np.linspace(times[0], times[-1], len(times)), 0.5), (fitted, 0.6)):
        if np.abs(even - times).max() <= slack * 10.0**-digits * (1 + 1e-6):
            return np.asarray(even)
    return None


def _with_units(columns: dict[str, Column], given: dict[str, str]) -> dict[str, Column]:
    for name, unit in given.items():
        key = f"units.{name}"
        if name not in columns:
            raise unknown("channel", name, columns, key=key)
        if not units.is_unit(unit):
            raise InputError(f'unknown unit "{unit}".', "Write it like `N`, `lbf` or `N*m`.", key=key)
        stated = columns[name].unit
        if stated and units.is_unit(stated) and not units.same(stated, unit):
            raise InputError(f'the file says that "{name}" is in "{stated}".', "Remove this unit.", key=key)
        columns[name] = replace(columns[name], unit=unit)
    return columns


def _time_column(columns: dict[str, Column], chosen: str | None) -> str:
    if chosen is not None:
        if chosen not in columns:
            raise unknown("column", chosen, columns, key="time")
        return chosen
    found = [name for name, c in columns.items() if c.unit and units.measures(c.unit, units.TIME)]
    named = [name for name, c in columns.items() if not c.unit and _PLAIN_TIME.fullmatch(name)]
    found = found + [name for name in named if not found or len(name) > 1]  # beside a time, T is a torque
    if len(found) != 1:
        raise InputError(
            "it is not clear which column is the time.",
            f"Add `time: NAME` to `history`, with one of: {', '.join(columns)}.",
        )
    return found[0]
