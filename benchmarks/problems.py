"""Matrices whose structure is known because they were built from it."""

import numpy as np


def disguised(rng, J):
    """S J S⁻¹ for a product S of shears, so whole entries stay whole."""
    A, n = np.array(J), len(J)
    for _ in range(2 * n if n > 1 else 0):
        (i, j), m = rng.choice(n, 2, replace=False), rng.choice([-1, 1])
        A[i] += m * A[j]
        A[:, j] -= m * A[:, i]
    return A


def integer_matrix(rng, n, structure, stable=False):
    J = np.diag(rng.choice(np.arange(-7, 0 if stable else 4), n, replace=False))
    if structure != "distinct":
        J[1, 1], J[0, 1] = J[0, 0], rng.integers(1, 4)
    if structure == "complex":
        J[1, 0] = -J[0, 1]
    return disguised(rng, J)
