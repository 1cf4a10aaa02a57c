"""Writing an output folder so that an interruption or a full disk leaves the earlier one whole."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)


class Outputs:
    """Files are written in full in a staging folder, and only then moved into place."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.staging = folder, folder / f".staging-{os.getpid()}"
        self.names: list[str] = []

    def __enter__(self) -> Outputs:
        self.folder.mkdir(parents=True, exist_ok=True)
        for left_by_a_killed_run in self.folder.glob(".staging-*"):
            shutil.rmtree(left_by_a_killed_run, ignore_errors=True)
        (self.staging / "feedback").mkdir(parents=True)
        return self

    def write(self, name: str, content: str | bytes | Iterable[str]) -> None:
        _write(self.staging / name, content, to_disk="/" not in name)
        self.names.append(name)

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if failure is None:
                self._publish()
        finally:
            shutil.rmtree(self.staging, ignore_errors=True)

    def _publish(self) -> None:
        (self.folder / "feedback").mkdir(exist_ok=True)
        # Those that a spreadsheet may hold open go first, so that a refusal changes least.
        for name in sorted(self.names, key=lambda name: not name.endswith(".csv")):
            os.replace(self.staging / name, self.folder / name)
        current = {name.casefold() for name in self.names}
        for page in (self.folder / "feedback").glob("*.html"):
            text = page.with_suffix(".txt")
            if f"feedback/{page.name}".casefold() not in current and text.exists():
                page.unlink()  # An earlier run's pair, for someone who is not in this one.
                text.unlink()


def replace_file(path: Path, content: str | bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        _write(draft, content, to_disk=True)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def file_names(students: Iterable[str]) -> list[str]:
    """A safe and distinct name for each. An id that had to be changed gets a digest of itself."""
    ids = list(students)
    plain = [re.sub(r"[^\w@.+ -]|\.\.+|^[. -]+|[. ]+$", "_", student[:60]) for student in ids]
    counts = Counter(name.casefold() for name in plain)
    return [
        name
        if name == student
        and name
        and counts[name.casefold()] == 1
        and not _RESERVED.fullmatch(name)
        else f"{name.replace('.', '_')}-{_digest(student)}"
        for name, student in zip(plain, ids)
    ]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]


def _write(path: Path, content: str | bytes | Iterable[str], to_disk: bool) -> None:
    with open(path, "wb") as file:
        for piece in [content] if isinstance(content, str | bytes) else content:
            file.write(piece if isinstance(piece, bytes) else piece.encode(errors="replace"))
        if to_disk:
            file.flush()
            os.fsync(file.fileno())
