"""The seeded model families of the benchmarks: maximise C @ x with A @ x <= b and x >= 0."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

Array = NDArray[np.float64]


def dense(rows: int, columns: int, k: int, seed: int = 0) -> tuple[Array, Array, Array]:
    """C, A and b. A is uniform in (0, 1), b in (1, 2), and C is the square of uniform (0, 1)."""
    rng = np.random.default_rng(seed)
    A = rng.random((rows, columns))
    b = rng.uniform(1, 2, rows)
    return rng.random((k, columns)) ** 2, A, b


def banded(rows: int, columns: int, k: int, seed: int = 0) -> tuple[Array, csc_array, Array]:
    """As `dense`, but a column has four entries, uniform in (0.1, 1), within 30 rows of the diagonal."""
    rng = np.random.default_rng(seed)
    offsets = np.argsort(rng.random((columns, 61)), axis=1)[:, :4] - 30
    at = (np.arange(columns)[:, np.newaxis] * rows // columns + offsets) % rows
    entries = rng.uniform(0.1, 1, 4 * columns)
    A = csc_array((entries, (at.ravel(), np.repeat(np.arange(columns), 4))), shape=(rows, columns))
    b = rng.uniform(1, 2, rows)
    return rng.random((k, columns)) ** 2, A, b
