"""Which part a label such as `Φ(t) =`, `x(t):` or `λ1 =` names."""

import re
from functools import lru_cache

from exercises.model import Exercise, Part
from ssref.notation.characters import to_ascii

# Besides its own name, a part answers to the usual names for its kind of question.
_USUAL = {
    "transition": r"phi|e\^(at|ta)|expm?(at|ta)",
    "inverse-transition": r"phi\^-1|phi-t|e\^-at",
    "resolvent": r"si-a\^-1",
    "state": "x",
    "output": "y",
    "discrete-state": "x",
    "discrete-output": "y",
    "discrete-transition": r"a\^k",
    "power": r"a\^(k|\d+)",
    "transfer-function": "[gh]|y/u",
    "eigenvalues": "lambda|eigenvalue",
    "eigenvectors": "eigenvector",
}
# One entry of it, with an index: such a label stays in the answer.
_INDEXED = {
    "transition": "phi",
    "state": "x",
    "discrete-state": "x",
    "output": "y",
    "eigenvalues": "lambda|l",
    "eigenvectors": "[vwmp]",
    "alpha": "alpha|a",
    "projectors": "[zf]",
    "modal-coefficients": "a",
    "gorecki-times": "t",
    "extremum-times": "t",
}


@lru_cache(maxsize=4096)
def normal(label: str) -> str:
    """`$\\mathbf{x}_1(t)$` as `x1`."""
    text = to_ascii(label)[0].replace("\0", "").replace("\\dot", "'")
    text = re.sub(r"\\(math[a-z]+|text[a-z]*|boldsymbol|bm|vec|underline|left|right|var)", "", text)
    text = re.sub(r"(?<=.)\(\s*[tsk]\s*(,\s*0\s*)?\)|\[k\]", "", text)
    return re.sub(r"[\\$*`_{}()\[\]\s]", "", text).casefold()


def named_part(label: str, exercise: Exercise) -> Part | None:
    exact = [part for part in exercise.parts if part.name == label.strip()]
    alike = [part for part in exercise.parts if normal(part.name) == normal(label)]
    return next(iter(exact or alike or _by_kind(normal(label), exercise, _USUAL, "")), None)


def indexed_part(label: str, exercise: Exercise) -> Part | None:
    own = [
        p
        for p in exercise.parts
        if re.fullmatch(re.escape(normal(p.name)) + r"\d[\d,]*", normal(label))
    ]
    return next(iter(own or _by_kind(normal(label), exercise, _INDEXED, r"\d[\d,]*")), None)


def _by_kind(name: str, exercise: Exercise, patterns: dict[str, str], suffix: str) -> list[Part]:
    found = [
        part
        for part in exercise.parts
        if part.ask in patterns
        and re.fullmatch(f"({patterns[part.ask]}){suffix}", name)
        and "at" not in part.options
    ]
    return found if len(found) == 1 else []
