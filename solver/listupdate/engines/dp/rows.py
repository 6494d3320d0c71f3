"""The operations on a row of 128 unsigned values. `simd` compiles each to vector instructions."""

from __future__ import annotations

from typing import Any

import numpy as np

from listupdate.engines.dp.layout import LANES, SHUFFLES
from listupdate.runtime.jit import Array

Row = Any  # an array here, and vector registers in a kernel


def load(table: Array, index: int) -> Row:
    return table[index].copy()


def store(table: Array, index: int, row: Row) -> None:
    table[index] = row


def filled(value: Any) -> Row:
    return np.full(LANES, value)


def least(row: Row) -> Any:
    return row.min()


def shuffled(row: Row, which: int) -> Row:
    return row[SHUFFLES[which]]


def minimum(one: Row, other: Row) -> Row:
    return np.minimum(one, other)


def maximum(one: Row, other: Row) -> Row:
    return np.maximum(one, other)


def add(one: Row, other: Row) -> Row:
    """Add, and stop at the largest value."""
    return one + np.minimum(other, ~one)


def subtract(one: Row, other: Row) -> Row:
    """Subtract, and stop at 0."""
    return one - np.minimum(one, other)
