"""Whose file it is, from its path: Canvas's naming, Moodle's, or a plain file or folder name."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import NamedTuple

# The name comes first and is matched as shortly as can be, since the end is the student's choice.
_MOODLE = re.compile(r"(?:^|/)([^/]*?)_(\d+)_assignsubmission_(?:file|onlinetext)")
_CANVAS = re.compile(
    r"(?:^|/)([^/\d]*?[^/\d_]|[^/_]+?)(_LATE|_late)?_(\d+)_(?:(\d+)_|(?:text|link)\.html$)"
)
_GENERIC = re.compile(
    r"(my|the)?(answers?|solutions?|submissions?|homework|hw|assignment|part|ex|exercise|problem|"
    r"scan|photo|img|image|page|work|final|main|readme|notes?)([\W_\d]|$)",
    re.I,
)


class Identity(NamedTuple):
    id: str
    name: str = ""
    certain: bool = False  # The platform says so, and nothing in the file can change it.
    late: bool = False
    order: float = 0


def identities(names: Iterable[str]) -> dict[str, Identity]:
    paths = {name: PurePosixPath(name) for name in names}
    tops = {path.parts[0] for path in paths.values()}
    wrapped = len(tops) == 1 and all(len(path.parts) > 1 for path in paths.values())
    stems = Counter(stem for stem, _ in {(p.stem.casefold(), p.parent) for p in paths.values()})
    kinds = Counter((path.parent, path.suffix.lower()) for path in paths.values())
    found = {}
    for name, path in paths.items():
        folders = path.parts[wrapped:-1]
        shared = stems[path.stem.casefold()] > 1 or bool(_GENERIC.match(path.stem))
        looks_like_id = re.fullmatch(
            r"[a-zA-Z]{0,3}\d{3,}|.+@.+", path.stem
        ) and not _GENERIC.match(path.stem)
        in_own_folder = (
            shared or kinds[path.parent, path.suffix.lower()] == 1
        ) and not looks_like_id
        if folders and in_own_folder:
            owners = [folder for folder in folders if not _GENERIC.match(folder)] or folders
            plain = owners[-1]
        else:
            plain = re.sub(r" ?\(\d+\)$| - Copy$", "", path.stem)  # A second download of one file.
        found[name] = platform_identity(name) or Identity(plain.strip() or name)
    return found


def platform_identity(name: str) -> Identity | None:
    """The platform wrote the start of the path, so of two matches the one that ends first holds."""
    moodle, canvas = _MOODLE.search(name), _CANVAS.search(name)
    if moodle and not (canvas and canvas.end() <= moodle.start(2)):
        return Identity(moodle[2], moodle[1].replace("_", " ").strip(), certain=True)
    if canvas and not _GENERIC.fullmatch(canvas[1]):
        return Identity(canvas[3], canvas[1], True, bool(canvas[2]), float((canvas[4] or "0")[:18]))
    return None
