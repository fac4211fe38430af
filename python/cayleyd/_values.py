"""Turns lists, arrays, tensors and frames into JSON. It knows them by their methods, and imports none of them."""

from __future__ import annotations

import datetime
import itertools
import json
import math
import re
from typing import Any, Iterable, Iterator, List, Mapping, Sequence, Union

from . import _tables
from ._errors import InputError

Label = Union[int, str]
State = List[Label]
StateLike = Union[str, Iterable[Any]]
Time = Union[float, str, datetime.timedelta, None]

# cayleyctl takes up to so many odd labels for slips.
_FEW = 5

# A label has none of the characters that part the labels of a state in text.
_LABEL = re.compile(r"[^\s,;]+")

_ID_COLUMNS = ("id", "initial_state_id")
_STATE_COLUMNS = ("state", "permutation", "initial_state")


def plain(value: Any) -> Any:
    """Returns a value made of Python's own lists, dicts and scalars. What pandas calls missing becomes None."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, (str, int)):
        return value
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if (found := _tables.header_and_rows(value)) is not None:
        return plain(found[1])
    for method in ("tolist", "to_list", "to_pylist"):
        if hasattr(value, method):
            return plain(getattr(value, method)())
    if isinstance(value, (set, frozenset)):
        raise InputError("a set has no order; give a list")
    if isinstance(value, Iterable):
        return [plain(each) for each in value]
    return str(value)


def labels(state: StateLike, role: str) -> list[str]:
    """Returns the labels of a state that is a list, an array, or a table with one row."""
    items = plain(state)
    if not isinstance(items, list):
        raise InputError(f"the {role} must be a list of labels or a string, not {state!r:.60}")
    if len(items) == 1 and isinstance(items[0], list):
        items = items[0]
    for position, item in enumerate(items, 1):
        if item is None:
            raise InputError(f"the {role} has no label at position {position}")
        if isinstance(item, (list, dict)):
            raise InputError(f"the {role} must be one flat list of labels; for many states there is batch()")
        if isinstance(item, str) and not _LABEL.fullmatch(item):
            raise InputError(f"the {role}'s label {item!r:.40} at position {position} is empty, "
                             "or has a space, comma or semicolon")
    return [str(item) for item in items]


def text(state: StateLike, role: str) -> str:
    """Returns a state as the command line takes it."""
    return state if isinstance(state, str) else " ".join(labels(state, role))


def nearly_counts(texts: Sequence[str]) -> bool:
    """Whether the labels would be 0 to n-1, or 1 to n, but for a few."""
    unsigned = {label.removeprefix("-") for label in texts}
    missing = min(len({str(first + i) for i in range(len(texts))} - unsigned) for first in (0, 1))
    return 0 < missing <= min(_FEW, len(texts) // 3)


def state_of(texts: list[str]) -> State:
    """Returns the daemon's labels as numbers, if all of them are."""
    if all(label.removeprefix("-").isdecimal() and str(int(label)) == label for label in texts):
        return [int(label) for label in texts]
    return list(texts)


def options(given: Mapping[str, Any]) -> dict[str, Any]:
    """Returns search options as the API takes them. None leaves one to its default."""
    return {name: _option(name, value) for name, value in given.items() if value is not None}


def _option(name: str, value: Any) -> Any:
    if name.endswith("time") or name == "effort":
        return _duration(name, value)
    if name == "sort_by" and isinstance(value, str):  # as the flag takes it
        return [criterion.strip() for criterion in re.split("[,+]", value)]
    return plain(value)


def _duration(name: str, time: Any) -> str:
    if isinstance(time, str):
        return time
    seconds = time.total_seconds() if isinstance(time, datetime.timedelta) else plain(time)
    if not isinstance(seconds, (int, float)) or seconds <= 0:
        raise InputError(f"{name} is {time!r}, but must be a number of seconds above 0, or text such as '50ms'")
    return f"{seconds:.9f}s"


def table(states: Any, goal: StateLike | None) -> str:
    """Returns a table of states as JSON lines, whose fields cayleyctl reads as it does the columns of a file."""
    shared = {} if goal is None else {"goal": text(goal, "goal")}
    return "".join(json.dumps({**plain(record), **shared}) + "\n" for record in _records(states))


def _records(states: Any) -> Iterable[Mapping[Any, Any]]:
    if (found := _tables.header_and_rows(states) or _dict_of_columns(states)) is not None:
        header, rows = found
        has_ids = any(str(column).lower() in _ID_COLUMNS for column in header)
        for index, cells in zip(states.index if _tables.is_frame(states) else itertools.count(), rows):
            record = dict(zip(header, cells))
            yield record if has_ids else {"id": str(index), **record}
    elif _tables.is_series(states) or isinstance(states, Mapping):
        for name, state in states.items():
            yield {"id": str(name), "state": state}
    elif isinstance(states, Iterable):
        for index, row in enumerate(states.to_pylist() if hasattr(states, "to_pylist") else states):
            row = plain(row)
            if isinstance(row, (int, float)):
                raise InputError(f"row {index} is the number {row}, not a state; for one state there is solve()")
            yield row if isinstance(row, dict) else {"id": str(index), "state": row}
    else:
        raise InputError(f"the states must be a file, a frame or a list, not {states!r:.60}")


def _dict_of_columns(states: Any) -> tuple[list[Any], Iterable[Sequence[Any]]] | None:
    """Reads {"id": [...], "state": [...]}, which is no dict of states by id, since one entry has many states."""
    if not isinstance(states, Mapping):
        return None
    named = [cells for name, cells in states.items() if str(name).lower() in _STATE_COLUMNS]
    if not any(_has_states(plain(cells)) for cells in named if not isinstance(cells, Iterator)):
        return None
    columns = plain(states)
    if not all(isinstance(cells, list) for cells in columns.values()) or len(set(map(len, columns.values()))) > 1:
        raise InputError("the columns of a dict must be lists of one length")
    return list(columns), zip(*columns.values())


def _has_states(cells: object) -> bool:
    return isinstance(cells, list) and any(
        isinstance(cell, list) or isinstance(cell, str) and not _LABEL.fullmatch(cell) for cell in cells)
