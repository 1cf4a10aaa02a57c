"""What can be wrong with typed mathematics."""

MOST_CHARACTERS = 20_000
MOST_LEVELS = 100


class Unreadable(ValueError):
    """The text could not be read. The message says why, and points at the place."""

    def __init__(self, reason: str, at: int | None = None, text: str = "") -> None:
        super().__init__(reason)
        self.reason, self.at, self.text = reason, at, text

    def __str__(self) -> str:
        if self.at is None or not self.text:
            return self.reason
        at = min(self.at, len(self.text.rstrip()))
        start = self.text.rfind("\n", 0, at) + 1
        line, column = self.text[start:].split("\n")[0], at - start
        left = max(column - 40, 0)
        excerpt = "".join(c if c.isprintable() else " " for c in line[left : column + 30])
        row = f"line {self.text.count(chr(10), 0, at) + 1}, " if "\n" in self.text.strip() else ""
        place = f"{row}character {column + 1}"
        return f"{self.reason} ({place}):\n    {excerpt}\n    {' ' * (column - left)}^"


class PastLimit(Unreadable):
    """No other reading of the text would help."""


class Unfinished(Unreadable):
    """The text names a computation, such as expm(A*t), where its result was wanted."""


class NotClosed(Exception):
    """The expression is fine, but is neither a sum of modes nor a ratio of polynomials."""
