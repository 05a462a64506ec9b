"""Data frames and other iterables, as the rows that the native module reads."""

from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import chain
from typing import Any


def rows(table: Any) -> Iterable[object]:
    """Return the rows of a table. Mappings become tuples, in the order of the first one's keys."""
    if (of_frame := _rows_of_frame(table)) is not None:
        return of_frame
    rest = _iterate(table)
    for first in rest:
        every = chain([first], rest)
        return _in_order(list(first), every) if isinstance(first, Mapping) else every
    return ()


def facts_by(table: Any, key: str) -> Iterator[tuple[int, str, object, object]]:
    """Yield the row's number, the slot, the frame and the value of each cell but the key."""
    if (of_frame := _rows_of_frame(table)) is not None:
        columns = list(table.columns)
        records = (list(zip(columns, row, strict=True)) for row in of_frame)
    else:
        records = (_items(record) for record in _iterate(table))
    for number, record in enumerate(records, 1):
        frames = [value for column, value in record if column == key]
        if not frames:
            raise ValueError(f"row {number} has no column {key!r}")
        for column, value in record:
            if not isinstance(column, str):
                raise TypeError(f"a column names a slot, so {column!r} must be a str")
            if column != key:
                yield number, column, frames[0], value


def cells(row: object) -> tuple[object, ...]:
    """Return the cells of a row that is not a tuple. A lone value is a row of one cell."""
    if isinstance(row, list):
        return tuple(row)
    if isinstance(row, str | bytes | bytearray) or not isinstance(row, Iterable):
        return (row,)
    if isinstance(row, Set):
        raise TypeError("a set has no order, so it cannot be a row")
    if isinstance(row, Mapping):
        raise TypeError("either all the rows are mappings, or none is")
    return tuple(row)


def _rows_of_frame(table: Any) -> Iterable[tuple[object, ...]] | None:
    # To iterate over a data frame would give its columns. The first test finds one of pandas, which
    # is far quicker to read by columns than by rows, and the second one of Polars.
    if hasattr(type(table), "itertuples"):
        return zip(*(column.tolist() for _, column in table.items()), strict=True)
    return table.iter_rows() if hasattr(type(table), "iter_rows") else None


def _iterate(table: Iterable[Any]) -> Iterator[Any]:
    if isinstance(table, str | bytes | Mapping) or hasattr(type(table), "columns"):
        kind = type(table).__name__
        raise TypeError(f"to iterate over this {kind} gives no rows; pass an iterable of rows")
    return iter(table)


def _in_order(keys: list[object], records: Iterable[Any]) -> Iterator[tuple[object, ...]]:
    wanted = set(keys)
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping) or record.keys() != wanted:
            raise ValueError(f"row {number} does not have the keys of the first row, {keys}")
        yield tuple(record[key] for key in keys)


def _items(record: object) -> list[tuple[Any, object]]:
    if not isinstance(record, Mapping):
        raise TypeError(f"a record is a mapping, and not of type {type(record).__name__}")
    return list(record.items())
