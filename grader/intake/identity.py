"""Whose file it is, from its path: Canvas's naming, Moodle's, or a plain file or folder name."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import NamedTuple

# The name comes first and is matched as shortly as can be, since the end is the student's choice.
_MOODLE = re.compile(r"(?:^|/)([^/]*?)_(\d+)_assignsubmission_(?:file|onlinetext)")
_CANVAS = re.compile(
    r"(?:^|/)([^/\d]*?|[^/_]+?)(_LATE|_late)?_(\d+)_(?:(\d+)_|(?:text|link)\.html$)"
)
_ABOUT_THE_WORK = re.compile(
    r"(my|the)?(answers?|solutions?|submissions?|homework|hw|assignment|part|ex|exercise|problem|"
    r"question|task|sheet|scan|photo|img|image|page|work|final|main|readme|notes?|"
    r"remsing|slides|forced|extremum)([\W_\d]|$)|[pq]\d\d?$",
    re.I,
)
_AN_ID = re.compile(r"[a-zA-Z]{0,3}\d{3,}|.+@.+")
_TYPED = (".txt", ".md")


class Identity(NamedTuple):
    id: str
    name: str = ""
    certain: bool = False  # The platform says so, and nothing in the file can change it.
    late: bool = False
    order: float = 0


def identities(names: Iterable[str]) -> dict[str, Identity]:
    names = list(names)
    found = {name: identity for name in names if (identity := platform_identity(name))}
    # Canvas gives each attachment its own number, and each user one name. Else it is no Canvas.
    attachments = Counter((who.id, who.order) for who in found.values() if who.order)
    users = Counter(user for user, _ in {(who.id, who.name) for who in found.values()})
    found = {
        name: who
        for name, who in found.items()
        if not who.order or (attachments[who.id, who.order] == 1 and users[who.id] == 1)
    }
    return found | _plain([name for name in names if name not in found])


def platform_identity(name: str) -> Identity | None:
    """The platform wrote the start of the path, so of two matches the one that ends first holds."""
    moodle, canvas = _MOODLE.search(name), _CANVAS.search(name)
    if moodle and not (canvas and canvas.end() <= moodle.start(2)):
        return Identity(moodle[2], moodle[1].replace("_", " ").strip(), certain=True)
    if canvas and canvas[1].lower() not in ("hw", "homework", "img", "scan"):
        return Identity(canvas[3], canvas[1], True, bool(canvas[2]), float((canvas[4] or "0")[:18]))
    return None


def _plain(names: list[str]) -> dict[str, Identity]:
    """A file's name is the student's id, unless it lies in a folder that is one student's."""
    paths = {name: PurePosixPath(re.sub(r"(?i)\.zip/", "/", name)) for name in names}
    files: dict[PurePosixPath, list[PurePosixPath]] = defaultdict(list)
    for path in paths.values():
        files[path.parent].append(path)
    stems = {
        folder: {_stem(path).casefold() for path in inside} for folder, inside in files.items()
    }
    spread = Counter(stem for inside in stems.values() for stem in inside)
    alone = Counter(min(inside) for inside in stems.values() if len(inside) == 1)

    def is_personal(path: PurePosixPath) -> bool:
        """EE301.txt names nobody if it is all that is in each of several folders."""
        return not _ABOUT_THE_WORK.match(_stem(path)) and alone[_stem(path).casefold()] < 2

    def holds_several(folder: PurePosixPath) -> bool:
        personal = [path for path in files[folder] if is_personal(path)]
        typed = {_stem(path) for path in personal if path.suffix.lower() in _TYPED}
        return len(typed) > 1 or len({*map(_stem, personal)}) > 1 + bool(typed) or not folder.name

    mixed = any(map(holds_several, files)) or len(files) == 1
    found = {}
    for name, path in paths.items():
        stem, folder = _stem(path), path.parent
        owners = [part for part in folder.parts if not _ABOUT_THE_WORK.match(part)]
        by_own_name = is_personal(path) and (mixed or _AN_ID.fullmatch(stem))
        if (
            owners
            and not holds_several(folder)
            and (_AN_ID.fullmatch(owners[-1]) or not by_own_name)
        ):
            found[name] = Identity(owners[-1].strip())
        elif (
            spread[stem.casefold()] > 1
            and folder.name
            and not (is_personal(path) and re.search(r"\d", stem))
        ):
            found[name] = Identity(f"{folder.name}/{stem}")  # Two Bobs in two groups stay two.
        else:
            found[name] = Identity(stem or name)
    return found


def _stem(path: PurePosixPath) -> str:
    return re.sub(r" ?\(\d+\)$| - Copy$", "", path.stem).strip()  # As a second download is named.
