"""Where a closed form changes sign, found with bounds and no fixed grid, so that none is missed."""

import math
from collections.abc import Callable

import numpy as np

from .arrays import Array
from .closed_form import ClosedForm, from_terms, is_delicate
from .errors import NotApplicable
from .evaluation import envelope

ORDER = 8  # Of the Taylor expansion that bounds the function on an interval.
MOST_INTERVALS = 400_000


def sign_changes(g: ClosedForm, start: float, end: float) -> tuple[list[tuple[float, int]], int]:
    """Each (time, sign from then on) at which g changes sign, and the sign that g begins with."""
    if not g.terms or end <= start:
        return [], 0
    h = g * from_terms([(-max(term.rate.real for term in g.terms), 0, 1.0)], ())  # No underflow.
    points = _partition(h, start, end)
    values = h(points)
    noise = (1e-18 if is_delicate(h) else 1e-14) * envelope(h.terms, points)
    points, signs = points[np.abs(values) > noise], np.sign(values[np.abs(values) > noise])
    change = np.flatnonzero(signs[1:] != signs[:-1])
    zeros = _bisect(h, points[change], points[change + 1], signs[change])
    first = int(signs[0]) if signs.size else 0
    return list(zip(zeros.tolist(), signs[change + 1].astype(int).tolist())), first


def _partition(h: ClosedForm, start: float, end: float) -> Array:
    """Points between which h is provably either monotone, of one sign, or lost in rounding."""
    derivatives = [h]
    for _ in range(ORDER):
        derivatives.append(derivatives[-1].derivative())
    factorials = np.array([math.factorial(k) for k in range(ORDER + 1)], float)[:, None]
    k = np.arange(ORDER + 1)[:, None]
    points, a, b = [np.array([start, end])], np.array([start]), np.array([end])
    while a.size:
        if sum(map(len, points)) > MOST_INTERVALS:
            raise NotApplicable("there are too many extrema to list: give an earlier end time")
        middle, radius = (a + b) / 2, (b - a) / 2
        size = np.abs([*(d(middle) for d in derivatives[:-1]), _bound(derivatives[-1], a, b)])
        with np.errstate(all="ignore"):
            taylor = size * radius**k / factorials
            one_sign = taylor[0] > taylor[1:].sum(axis=0)
            monotone = taylor[1] > (k * taylor)[2:].sum(axis=0)
            lost = taylor.sum(axis=0) < 1e-14 * envelope(h.terms, middle)
        unsure = ~(one_sign | monotone | lost) & (radius > 4e-16 * np.abs(middle) + 1e-300)
        points.append(middle)
        a, b = np.append(a[unsure], middle[unsure]), np.append(middle[unsure], b[unsure])
    return np.unique(np.concatenate(points))


def _bound(f: ClosedForm, a: Array, b: Array) -> Array:
    """An upper bound of |f| on each [a, b]."""
    far = np.maximum(np.abs(a), np.abs(b))
    with np.errstate(all="ignore"):
        parts = (abs(C) * far**k * np.exp(r.real * (a if r.real < 0 else b)) for r, k, C in f.terms)
        return sum(parts, np.zeros(a.shape))


def _bisect(h: Callable[[Array], Array], a: Array, b: Array, sign_at_a: Array) -> Array:
    """Halve every bracket until its ends are neighbouring floats."""
    for _ in range(200):
        middle = (a + b) / 2
        if ((middle == a) | (middle == b)).all():
            break
        before = np.sign(h(middle)) == sign_at_a
        a, b = np.where(before, middle, a), np.where(before, b, middle)
    return b
