"""Admissible values of an exercise's symbols, the same on every run."""

import math
import re
from collections.abc import Mapping, Sequence

from ssref.notation.formula import Formula
from ssref.notation.reading import parse
from ssref.notation.tree import symbols_in

from .chance import Dice

Values = dict[str, float]


class Domain:
    """`where` lists conditions such as `0 < a < b`, and definitions such as `c = a*b`.

    A symbol that no condition mentions is positive.
    """

    def __init__(self, names: Sequence[str], where: str) -> None:
        self.definitions: dict[str, Formula] = {}
        self.conditions: list[Formula] = []
        for clause in filter(str.strip, re.split(r"[,;]|\band\b", where)):
            if found := re.fullmatch(r"\s*(\w+)\s*=([^=]*)", clause):
                if found[1] not in names:
                    raise ValueError(f"{found[1]} is not one of the parameters")
                self.definitions[found[1]] = parse(found[2], names)
            else:
                self.conditions.append(parse(clause, names, condition=True))
        self.free = [name for name in names if name not in self.definitions]
        mentioned = {name for condition in self.conditions for name in symbols_in(condition.tree)}
        self.signed = [name for name in self.free if name in mentioned]

    def completed(self, free: Mapping[str, float]) -> Values:
        values = dict(free)
        for name, formula in self.definitions.items():
            values[name] = value_of(formula, values).real
        return values

    def admits(self, values: Values) -> bool:
        return all(value_of(condition, values) for condition in self.conditions)

    def draws(self, count: int) -> list[Values]:
        """Irregular values, well apart, so that no wrong formula agrees by accident."""
        if not self.free:
            return [self.completed({})]
        dice = Dice("parameters", *self.free)
        found: list[Values] = []
        for attempt in range(9000):
            reach = 1.0 if attempt < 3000 else 1.0 + attempt % 9
            free = {name: 2.3 ** dice.between(-reach, 1.4 * reach) for name in self.free}
            for name in self.signed:  # One set has negative values, if the conditions allow.
                usual = -1 if len(found) == 1 else 1
                free[name] *= usual if attempt < 400 else dice.pick((1, -1))
            sizes = sorted([1.0, *map(abs, free.values())])
            apart = all(b > a * (1 + 1 / len(sizes)) for a, b in zip(sizes, sizes[1:]))
            if (apart or attempt > 4500) and self.admits(values := self.completed(free)):
                found.append(values)
                if len(found) == count:
                    return found
        raise ValueError("no values of the parameters were found that meet these conditions")

    def either_side(self, condition: Formula) -> list[Values]:
        """Values of any size and sign where the condition holds, and where it fails."""
        dice = Dice("conditions", *self.free)
        sides: dict[bool, list[Values]] = {True: [], False: []}
        usual = self.draws(1)[0]
        for _ in range(3000):
            # One or two signs at a time differ from admissible ones, so that most draws are too.
            flipped = {dice.pick([*self.free, ""]), dice.pick([*self.free, *[""] * 4])}
            signs = {
                name: math.copysign(1, usual[name]) * (-1) ** (name in flipped)
                for name in self.free
            }
            signs = (
                signs
                if dice.throw() % 3
                else {name: math.copysign(1, usual[name]) for name in signs}
            )
            free = {name: signs[name] * 10 ** dice.between(-2, 3) for name in self.free}
            if self.admits(values := self.completed(free)):
                sides[bool(value_of(condition, values))].append(values)
            if min(map(len, sides.values())) >= 40:
                break
        if not all(sides.values()):
            raise ValueError("the condition was the same at all the values tried within `where`")
        pairs = list(zip(sides[True], sides[False]))[:16]
        near = [values for a, b in pairs for values in self._at_boundary(condition, a, b)]
        return sides[True][:40] + sides[False][:40] + list(filter(self.admits, near))

    def _at_boundary(self, condition: Formula, inside: Values, outside: Values) -> list[Values]:
        """Two points, one on each side, about 1 % from the boundary."""

        def along(share: float) -> Values:
            return self.completed(
                {n: inside[n] + share * (outside[n] - inside[n]) for n in self.free}
            )

        low, high = 0.0, 1.0
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if value_of(condition, along(middle)) else (low, middle)
        there = along(low)
        step = min(0.01 * max(abs(there[n]), 0.01) / abs(outside[n] - inside[n]) for n in self.free)
        return [along(low - step), along(high + step)]


def value_of(formula: Formula, values: Mapping[str, float]) -> complex:
    return complex(Formula(formula.tree, None, values).numbers().item())
