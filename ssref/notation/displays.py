"""The tables that MATLAB and Octave print for a state-space model or a wide matrix."""

import re

_MODEL_MATRIX = re.compile(
    r"^ *(?:\w+\.)?([A-Da-d]) = *\n *(?:[xu]\d+ +)*[xu]\d+ *((?:\n *[xy]\d+ +.*)+)", re.M
)
_COLUMNS = re.compile(r"^ *Columns? \d+(?: (?:through|and) \d+)?:? *$", re.M)


def as_matrices(text: str) -> str:
    """Text that holds no such table comes back as it is."""
    lines = text.replace("\r", "")
    if _MODEL_MATRIX.search(lines):
        return _MODEL_MATRIX.sub(
            _without_signal_names, re.sub(r"^\s*\w+ =\s*(?=[Aa] =)", "", lines)
        )
    before, *blocks = _COLUMNS.split(lines)
    rows = [block.strip().split("\n") for block in blocks]
    if len({len(block) for block in rows}) != 1:
        return text
    return before + "\n".join(map("   ".join, zip(*rows)))


def _without_signal_names(found: re.Match[str]) -> str:
    rows = [", ".join(line.split()[1:]) for line in found[2].strip().split("\n")]
    return f"{found[1].upper()} = [{'; '.join(rows)}]"
