"""What NumPy does too slowly."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray


def distinct(numbers: NDArray[Any]) -> NDArray[Any]:
    """Return numbers of at least 0 sorted, once each, several times as fast as `np.unique`."""
    numbers = np.sort(numbers, axis=None)
    once: NDArray[Any] = numbers[np.diff(numbers, prepend=-1) > 0]
    return once
