"""Admissible values of an exercise's symbols, the same on every run."""

import re
from collections.abc import Mapping, Sequence

from ssref.notation.formula import Formula
from ssref.notation.reading import parse

from .chance import Dice

Values = dict[str, float]


class Domain:
    """`where` lists conditions such as `0 < a < b`, and definitions such as `c = a*b`.

    A symbol is drawn positive unless the conditions call for a negative value.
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
        dice, found = Dice("parameters", *self.free), []
        for attempt in range(6000):
            signs = (1,) if attempt < 1500 or attempt % 2 else (1, -1)
            reach = 1.0 if attempt < 3000 else 1.0 + attempt % 9
            free = {
                name: dice.pick(signs) * 2.3 ** dice.between(-reach, 1.4 * reach)
                for name in self.free
            }
            sizes = sorted([1.0, *map(abs, free.values())])
            apart = all(b > a * (1 + 1 / len(sizes)) for a, b in zip(sizes, sizes[1:]))
            if (apart or attempt > 4500) and self.admits(values := self.completed(free)):
                found.append(values)
                if len(found) == count:
                    return found
        raise ValueError("no values of the parameters were found that meet these conditions")


def value_of(formula: Formula, values: Mapping[str, float]) -> complex:
    return complex(Formula(formula.tree, None, values).numbers().item())
