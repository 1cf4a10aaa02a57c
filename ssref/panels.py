"""Integrating a function of time to full precision, on panels where a polynomial matches it."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from .arrays import Array, largest
from .errors import NotApplicable

NODES = 17
MOST_PANELS = 200_000


class Panel(NamedTuple):
    width: float
    values: Array  # At the Chebyshev nodes, from the panel's start to its end.

    def integral(self, values: Array) -> Array:
        """The integral from the panel's start to each node, of a function given at the nodes."""
        return np.asarray(self.width * np.tensordot(_rule()[2], values, axes=1))


def panels(
    F: Callable[[float], Array], start: float, end: float, reach: Callable[[Array], float]
) -> Iterator[Panel]:
    """Cover [start, end], halving a panel until F is resolved on it and |width|·reach(F) ≤ 1."""
    nodes, to_coefficients, _ = _rule()
    span = abs(end - start)
    edges = np.linspace(start, end, 9)[::-1].tolist()
    a, scale = edges.pop(), 0.0
    for _ in range(MOST_PANELS):
        if not edges or not span:
            return
        width = edges[-1] - a
        values = np.array([F(a + width * node) for node in nodes])
        scale = max(scale, largest(values))
        unresolved = largest(np.tensordot(to_coefficients[-3:], values, axes=1))
        # At a jump F is never resolved, but the panel that holds it becomes too short to matter.
        resolved = unresolved <= 1e-13 * scale or abs(width) * unresolved <= 1e-15 * span * scale
        if resolved and abs(width) * reach(values) <= 1:
            yield Panel(width, values)
            a = edges.pop()
        elif a + width / 2 in (a, edges[-1]):
            raise NotApplicable(f"the coefficients are not bounded near t = {a:g}")
        else:
            edges.append(a + width / 2)
    raise NotApplicable(
        f"the coefficients are too large or too rough near t = {a:g}: "
        f"{MOST_PANELS} sub-intervals did not reach t = {end:g}"
    )


@cache
def _rule() -> tuple[Array, Array, Array]:
    """Nodes in [0, 1], and the matrices from values to coefficients and to running integrals."""
    from numpy.polynomial import chebyshev

    x = -np.cos(np.pi * np.arange(NODES) / (NODES - 1))
    to_coefficients = np.linalg.inv(chebyshev.chebvander(x, NODES - 1))
    integrals = chebyshev.chebvander(x, NODES) @ chebyshev.chebint(to_coefficients, lbnd=-1)
    return (x + 1) / 2, to_coefficients, integrals / 2
