"""Time-varying systems x' = A(t)x + B(t)u(t), and matrix differential equations.

A(t), B(t) and u(t) are constants, closed forms or any functions of one time. They are sampled
adaptively, starting from about 130 points, so a spike far narrower than that spacing can be missed:
split the interval there. Where t is an array, time is the first axis of the result.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, describe, largest, numbers, real_number, square, times, vector
from .closed_form import ClosedForm
from .errors import NotApplicable, Overflow, warn_if_inaccurate
from .methods import transition
from .panels import Panel, panels
from .series import expm
from .system import System

__all__ = [
    "check_transition",
    "commuting",
    "liouville",
    "lyapunov",
    "peano_baker",
    "solve",
    "two_sided",
]

OfTime = Callable[[float], Array]


def peano_baker(A: Any, t: ArrayLike, t0: float = 0.0) -> Array:
    """Φ(t, t0) = I + ∫A + ∫A∫A + …

    Over a long time the terms grow huge before they shrink, so the series is restarted on
    sub-intervals where ∫‖A‖ ≤ 1, and the pieces are joined by Φ(c, a) = Φ(c, b) Φ(b, a).

    >>> peano_baker(lambda t: [[0, t], [0, 0]], 2).round(12).tolist()
    [[1.0, 2.0], [0.0, 1.0]]
    """
    F = _matrix("A", A)
    return _march(F, len(F(t0)), np.eye(len(F(t0))), t, t0)


def commuting(A: Any, t: ArrayLike, t0: float = 0.0) -> Array:
    """Φ(t, t0) = exp(∫A), which holds only if A(t) commutes with its integral all the way."""
    F, instants = _matrix("A", A), times("t", t)
    results = []
    for end in instants.ravel():
        total = 0 * F(t0)
        for panel in panels(F, real_number("t0", t0), end, lambda values: 0.0):
            B = total + panel.integral(panel.values)
            commutator = largest(panel.values @ B - B @ panel.values)
            if commutator > 1e-11 * largest(np.abs(panel.values) @ np.abs(B)):
                raise NotApplicable(
                    "A(t) does not commute with its integral, so Φ is not exp(∫A); use peano_baker"
                )
            total = B[-1]
        results.append(expm(total))
    return np.reshape(results, instants.shape + F(t0).shape)


def solve(A: Any, B: Any, u: Any, x0: ArrayLike, t: ArrayLike, t0: float = 0.0) -> Array:
    """x(t) = Φ(t, t0) [x0 + ∫ Φ(t0, τ) B(τ) u(τ) dτ].

    The transition matrix of [A, Bu; 0, 0] holds both Φ and that integral, with no Φ⁻¹ to form.
    """
    A_at, B_at, u_at = _matrix("A", A), _of_time(B), _of_time(u)
    n = len(A_at(t0))

    def augmented(tau: float) -> Array:
        now = System(A_at(tau), B_at(tau))
        Bu = now.B @ vector("u", u_at(tau), now.B.shape[1])
        return np.block([[now.A, Bu[:, None]], [np.zeros((1, n + 1))]])

    return _march(augmented, n, np.append(vector("x0", x0, n), 1.0), t, t0)[..., :n]


def liouville(A: Any, t: ArrayLike, t0: float = 0.0) -> Any:
    """det Φ(t, t0) = exp(∫ tr A).

    >>> round(float(liouville(lambda t: [[2 * t, 5], [7, 0]], 1)), 9)
    2.718281828
    """
    F = _matrix("A", A)
    return commuting(lambda tau: np.trace(F(tau)), t, t0)[..., 0, 0][()]


def two_sided(A: ArrayLike, B: ArrayLike, C: ArrayLike) -> ClosedForm:
    """The solution W(t) = e^(At) C e^(Bt) of W' = AW + WB, W(0) = C, for constant A and B."""
    left, right, start = square("A", A), square("B", B), np.atleast_2d(numbers("C", C))
    if start.shape != (len(left), len(right)):
        raise ValueError(f"C must be {len(left)}×{len(right)}, got {describe(start.shape)}")
    return transition(left) @ start @ transition(right)


def lyapunov(A: Any, C: ArrayLike, t: ArrayLike, t0: float = 0.0) -> Array:
    """The solution W(t) = Φ(t, t0) C Φ(t, t0)ᵀ of W' = A(t)W + WA(t)ᵀ, W(t0) = C."""
    Phi, start = peano_baker(A, t, t0), square("C", C)
    if start.shape != Phi.shape[-2:]:
        raise ValueError(f"C must have the shape of A, got {describe(start.shape)}")
    return np.asarray(Phi @ start @ np.swapaxes(Phi, -1, -2))


class Property(NamedTuple):
    statement: str
    holds: bool
    error: float


def check_transition(
    Phi: Any, A: Any, t0: float = 0.0, until: float | None = None
) -> list[Property]:
    """Test a candidate against the properties of a transition matrix, on [t0, until].

    Phi is a function of (t, t0), or a ClosedForm in t − t0. By default `until` is t0 + 1.

    >>> [p.holds for p in check_transition(lambda t, t0: np.exp(t**2 - t0**2), lambda t: 2 * t)]
    [True, True, True, True]
    """
    F = _matrix("A", A)
    I, end = np.eye(len(F(t0))), t0 + 1.0 if until is None else real_number("until", until)
    middle = t0 + 0.382 * (end - t0)

    def P(t: float, start: float) -> Array:
        value = square("Phi", Phi(t - start) if isinstance(Phi, ClosedForm) else Phi(t, start))
        if value.shape != I.shape:
            raise ValueError(f"Phi must have the shape of A, got {describe(value.shape)}")
        return value

    def error(got: Array, wanted: Array, scale: float = 0.0) -> float:
        return largest(got - wanted) / max(largest(wanted), scale, 1e-300)

    # Φ' = AΦ is tested in its integral form, which needs no numerical derivative.
    slope_error, rise = 0.0, 0 * I
    for a, b in zip(*(np.linspace(t0, end, 6)[i:] for i in (0, 1))):
        slopes = panels(lambda tau: F(tau) @ P(tau, t0), a, b, lambda values: 0.0)
        rise = sum(panel.integral(panel.values)[-1] for panel in slopes) + 0 * I
        slope_error = max(slope_error, error(P(a, t0) + rise, P(b, t0), largest(P(a, t0))))
    there, back = P(end, t0), P(t0, end)
    errors = {
        "Φ(t0, t0) = I": error(P(t0, t0), I),
        "dΦ(t, t0)/dt = A(t) Φ(t, t0)": slope_error,
        "Φ(t0, t) Φ(t, t0) = I": error(back @ there, I, 1e-4 * largest(back) * largest(there)),
        "Φ(t, t1) Φ(t1, t0) = Φ(t, t0)": error(P(end, middle) @ P(middle, t0), there),
    }
    return [Property(statement, found <= 1e-8, found) for statement, found in errors.items()]


def _march(F: OfTime, n: int, start: Array, t: ArrayLike, t0: float) -> Array:
    """Φ(t, t0)·start at each time, going outwards from t0. The first n states set the pace."""
    instants, t0 = times("t", t), real_number("t0", t0)
    found = {t0: start}
    for side in (1, -1):
        now, X = t0, start
        shadow = X  # The same product with a rounding error added at each step.
        for end in sorted({s for s in instants.ravel().tolist() if (s - t0) * side > 0})[::side]:
            reach = lambda values: float(np.abs(values[:, :n, :n]).sum(axis=1).max())  # noqa: E731
            for k, panel in enumerate(panels(F, now, end, reach)):
                with np.errstate(all="ignore"):
                    step = _series(panel)
                    X = step @ X
                    ripple = np.sin(k + np.arange(X.size) ** 2).reshape(X.shape)
                    shadow = step @ shadow * (1 + 1e-15 * ripple)
                if not np.isfinite(X).all():
                    raise Overflow(f"overflow: before t = {end:g} the solution leaves the floats")
            found[end], now = X, end
            error = largest(X - shadow) / max(largest(X), 1e-300)
            warn_if_inaccurate(error, f"the solution at t = {end:g}", "it is ill-conditioned")
    values = [found[s] for s in instants.ravel().tolist()]
    return np.reshape(values, instants.shape + start.shape)


def _series(panel: Panel) -> Array:
    """The series over one panel: each term is the integral of A times the term before."""
    A = panel.values
    term = np.broadcast_to(np.eye(A.shape[1]), A.shape)
    total: Array = term[-1]
    for _ in range(20):  # With ∫‖A‖ ≤ 1, the k-th term is below 1/k!.
        term = panel.integral(A @ term)
        total = total + term[-1]
    return total


def _of_time(value: Any) -> Callable[[float], Any]:
    return value if callable(value) else lambda t: value


def _matrix(name: str, value: Any) -> OfTime:
    at = _of_time(value)
    return lambda t: square(f"{name}({t:g})", at(t))
