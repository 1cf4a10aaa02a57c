"""How often a right answer is rejected, or a wrong one accepted.

SymPy supplies the truth. A right answer is its exact result in one of several notations, and a
wrong one is that result with one change that is larger than the tolerance.
"""

import random
import re

import numpy as np
import sympy

import grader

from .problems import integer_matrix

t, s = sympy.Symbol("t", real=True), sympy.Symbol("s")
PROBLEMS = 260


def by_hand(M):
    text = "[" + "; ".join(", ".join(map(str, row)) for row in M.tolist()) + "]"
    text = re.sub(r"exp\((-?\d*)\*?t\)(?!/)", r"e^\1t", text)
    return text.replace("exp", "e^").replace("**", "^").replace("*", " ")


NOTATIONS = {
    "by hand": by_hand,
    "Unicode": lambda M: by_hand(M).replace("-", "−").replace("sqrt", "√"),
    "SymPy": str,
    "LaTeX": sympy.latex,
    "Octave": lambda M: sympy.octave_code(M.applyfunc(sympy.factor_terms)),
    "Mathematica": sympy.mathematica_code,
    "drawn in two dimensions": lambda M: sympy.pretty(M, use_unicode=True, wrap_line=False),
    "four digits": lambda M: str(M.applyfunc(lambda entry: sympy.N(entry, 4))),
}


def truth(rng, i):
    n = 3 if i % 5 == 4 else 2
    A = sympy.Matrix(integer_matrix(rng, n, ("distinct", "complex", "defective")[i % 3]))
    if i % 4 == 3:
        return (s * sympy.eye(n) - A).inv().applyfunc(sympy.cancel), s
    Phi = (A * t / (1 + i % 2)).exp().applyfunc(sympy.expand)
    return (Phi * sympy.Matrix(rng.integers(1, 4, n)) / 3 if i % 4 == 2 else Phi).expand(), t


def spoiled(M, x, choose):
    place = choose.choice([i for i in np.ndindex(M.shape) if M[i].has(x)])
    term = choose.choice([term for term in sympy.Add.make_args(M[place]) if term.has(x)])
    changes = [-term, 0, term * sympy.Rational(51, 50), term * x, term.subs(x, 2 * x)]
    changes += [term + sympy.exp(-40 * t), term + sympy.exp(t / 7) / 1000] if x is t else []
    wrong = M.as_mutable()
    wrong[place] += choose.choice(changes) - term
    return wrong if wrong.subs(x, 0.77) != M.subs(x, 0.77) else spoiled(M, x, choose)


def measure(_):
    rng, choose = np.random.default_rng(2), random.Random(2)
    counts = {name: np.zeros(4, int) for name in NOTATIONS}
    for i in range(PROBLEMS):
        M, x = truth(rng, i)
        for name, write in NOTATIONS.items():
            wrong = [grader.compare(write(spoiled(M, x, choose)), str(M)) for _ in range(2)]
            counts[name] += [1, not grader.compare(write(M), str(M)), 2, sum(map(bool, wrong))]
    for name, row in [*counts.items(), ("all", sum(counts.values()))]:
        headers = ("right answers", "rejected", "wrong answers", "accepted")
        met = "NO" if row[1] or row[3] else "yes"
        yield {"notation": name, **dict(zip(headers, row)), "met": met}
