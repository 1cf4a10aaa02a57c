"""Two-dimensional output, as SymPy, Octave, Maxima and MATLAB draw it, made into one line.

   -t    -2⋅t        s + 3
2⋅ℯ   - ℯ            ─────
                     s + 1
"""

import re

_HEADINGS = re.compile(
    r"\(sym( \d+[x×]\d+ matrix)?\)|\(%o\d+\)|^ *(Diagonal Matrix|Continuous-time (transfer function"
    r"|model|zero/pole/gain model)\.|Model Properties) *$",
    re.M,
)
_BAR = re.compile("─+|-{2,}")
_LABEL = re.compile(r"\s*[^\s=]+ *=")


def flatten(text: str) -> str:
    """The picture as ordinary text. Text that is no picture comes back as it is."""
    if "\n" not in text and "(sym" not in text:
        return text
    text = _HEADINGS.sub(lambda found: " " * len(found.group()), text)
    lines = text.expandtabs().replace("\r", "").split("\n")
    label = ""
    while lines and (not lines[0].strip() or _LABEL.fullmatch(lines[0].rstrip())):
        label += lines.pop(0).strip() + " "
    while lines and not lines[-1].strip():
        lines.pop()
    if not 1 < len(lines) <= 60 or max(map(len, lines)) > 400 or not _is_picture(lines):
        return text
    width = max(map(len, lines))
    flat = _matrix([line.ljust(width) for line in lines])
    return text if flat is None else label + flat


def _is_picture(lines: list[str]) -> bool:
    if any(re.search(r"[⎡⎢⎣⎛⎝─ℯ]|(^|[\s\[])-{2,}($|[\s\]])", line) for line in lines):
        return True
    return any(  # An exponent that stands above and to the right of its e.
        above[found.end() : found.end() + 1].strip() and not above[found.start()].strip()
        for above, line in zip(lines, lines[1:])
        for found in re.finditer(r"(?<![a-z])e(?=  |\s*$|\s\])", line)
    )


def _matrix(grid: list[str]) -> str | None:
    """Rows lie between empty lines, and columns between gaps that run from top to bottom."""
    left, right = grid[0].find("⎡"), grid[0].rfind("⎤")
    if left < 0 and all(line.strip()[:1] == "[" and line.strip()[-1:] == "]" for line in grid):
        left, right = grid[0].find("["), grid[0].rfind("]")
    if left < 0:
        return _line(grid)
    inner = [line[left + 1 : right] for line in grid]
    ink = "".join("x" if "".join(column).strip() else " " for column in zip(*inner))
    columns = [found.span() for found in re.finditer("x+( x+)*", ink)]
    ink = "".join("x" if line.strip() else " " for line in inner)
    rows = [inner[found.start() : found.end()] for found in re.finditer("x+", ink)]
    cells = [[_line([line[a:b] for line in row]) for a, b in columns] for row in rows]
    before, after = (
        _line([line[:left] for line in grid]),
        _line([line[right + 1 :] for line in grid]),
    )
    if before is None or after is None or not all(all(row) for row in cells):
        return None
    return before + "[" + "; ".join(", ".join(map(str, row)) for row in cells) + "]" + after


def _line(grid: list[str], depth: int = 0) -> str | None:
    """Walk along the base line. A bar makes a fraction, and whatever floats above an exponent."""
    grid = [line for line in grid if line.strip()]
    if len(grid) <= 1:
        return grid[0].strip() if grid else ""
    if depth > 8:
        return None
    base = _base_line(grid)
    pieces, column, width = [], 0, len(grid[0])
    while column < width:
        bar = _BAR.match(grid[base], column)
        above, below = ([line[column] for line in part] for part in (grid[:base], grid[base + 1 :]))
        if bar or (grid[base][column] == "-" and "".join(above).strip() and "".join(below).strip()):
            end = bar.end() if bar else column + 1
            halves = (grid[:base], grid[base + 1 :])
            top, bottom = (_line([line[column:end] for line in half], depth + 1) for half in halves)
            if not top or not bottom:
                return None
            pieces.append(f"(({top})/({bottom}))")
        elif grid[base][column] == " " and "".join(above).strip():
            end = len(grid[base]) - len(grid[base][column:].lstrip())
            exponent = _line([line[column:end] for line in grid[:base]], depth + 1)
            if not exponent or any(line[column:end].strip() for line in grid[base + 1 :]):
                return None
            pieces.append(f"^({exponent}) ")
        else:
            end, stack = column + 1, "".join(line[column] for line in grid).strip()
            if stack[:1] not in "⎛⎞" and stack != grid[base][column].strip():
                return None
            pieces.append({"⎛": "(", "⎞": ")"}.get(stack[:1], grid[base][column]))
        column = end
    return "".join(pieces).strip()


def _base_line(grid: list[str]) -> int:
    """The line of the leftmost thing that is no tall bracket: its longest bar, if it has any."""
    for column in range(len(grid[0])):
        rows = [i for i, line in enumerate(grid) if line[column] not in " ⎛⎜⎝"]
        if rows:
            bars = [_BAR.match(grid[i], column) for i in rows]
            lengths = [
                len(bar.group()) if bar else grid[i][column] == "-" and i > 0
                for i, bar in zip(rows, bars)
            ]
            return max(zip(lengths, rows))[1]
    return len(grid) - 1
