"""Reads tables by their rows. It knows each library's by its methods, and imports none of them.

Iterating over a table is no way to read it: some give their rows, some their columns and some their header.
"""

from __future__ import annotations

from typing import Any, Iterable, Sequence

from ._errors import InputError


def is_frame(value: object) -> bool:
    """Whether it is a frame of pandas."""
    return hasattr(value, "itertuples") and hasattr(value, "columns")


def is_series(value: object) -> bool:
    return hasattr(value, "to_frame") and hasattr(value, "iloc")


def header_and_rows(value: Any) -> tuple[list[Any], Iterable[Sequence[Any]]] | None:
    """Returns None for what is no table, and refuses a table that it cannot read."""
    if isinstance(value, (list, tuple, dict, str)) or is_series(value):
        return None
    if is_frame(value):
        return list(value.columns), value.itertuples(index=False, name=None)
    if hasattr(value, "iter_rows") and hasattr(value, "columns"):  # polars
        return list(value.columns), value.iter_rows()
    if hasattr(value, "to_pylist") and hasattr(value, "column_names"):  # Arrow
        return list(value.column_names), zip(*(column.to_pylist() for column in value.columns))
    if getattr(getattr(value, "dtype", None), "names", None) and value.ndim == 1:  # numpy's records
        return list(value.dtype.names), value.tolist()
    if {"columns", "column_names", "colnames", "schema", "__dataframe__"}.intersection(dir(value)):
        advice = "call its collect() first" if hasattr(value, "collect") else "give a list of its rows, or a file"
        raise InputError(f"a {type(value).__name__} is not a table that can be read by rows, "
                         f"as those of pandas, polars and Arrow are; {advice}")
    return None
