"""Who is in the class: from a plain list, a Canvas gradebook or a Moodle grading worksheet."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .files import Unusable
from .spreadsheets import Table, cleaned, header_name, read_tables
from .tables import ID_HEADERS, NAME_HEADERS

_PARTICIPANT = re.compile(r"[^\d@]{6,}?\s*(\d+)")  # "Participant 123", in any language.


class Member(NamedTuple):
    id: str
    name: str
    aliases: tuple[str, ...]
    row: int


@dataclass
class Roster:
    path: Path
    table: Table
    platform: str  # "canvas", "moodle" or ""
    members: list[Member]

    def __post_init__(self) -> None:
        self._by_id = {folded(member.id): member for member in self.members}
        self._by_alias: dict[str, list[Member]] = {}
        for member in self.members:
            for alias in {folded(a).lstrip("0") for a in (member.id, member.name, *member.aliases)}:
                self._by_alias.setdefault(alias, []).append(member)

    def find(self, *ids: str) -> Member | None:
        """By id; or by an email address, a name or an id less its zeros, if only one has it."""
        for text in filter(None, map(folded, ids)):
            alike = self._by_alias.get(text.lstrip("0"), [])
            if member := self._by_id.get(text) or (alike[0] if len(alike) == 1 else None):
                return member
        return None


def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().casefold()


def read_roster(path: Path, legacy: str = "cp1252") -> Roster:
    def score(row: list[str]) -> int:
        return sum(header_name(cell) in (*ID_HEADERS, *NAME_HEADERS) for cell in row)

    try:
        table = max(
            read_tables(path.read_bytes(), score, legacy), key=lambda t: t.header is not None
        )
    except Unusable as problem:
        raise ValueError(f"{path}: {problem}") from None
    filled = [i for i, row in enumerate(table.rows) if "".join(row).strip()]
    header = filled[0] if table.header is None and filled else table.header or 0
    body = [i for i in filled if i > header]
    names = [header_name(cell) for cell in table.rows[header]] if filled else []
    is_moodle = (
        bool(body)
        and len(names) > 3
        and all(_PARTICIPANT.fullmatch(table.rows[i][0].strip()) for i in body)
    )
    is_moodle = is_moodle and (names[0] == "identifier" or names[0] not in ID_HEADERS)
    platform = (
        "moodle" if is_moodle else "canvas" if names[:1] == ["student"] and "id" in names else ""
    )
    ids = sorted(
        (i for i, name in enumerate(names) if name in ID_HEADERS),
        key=lambda i: ID_HEADERS.index(names[i]),
    )
    name_columns = [i for i, name in enumerate(names) if name in NAME_HEADERS]
    if platform == "canvas":
        ids, name_columns = [names.index("id"), *(i for i in ids if i)], [0]
    elif platform == "moodle":
        ids, name_columns = [0, *ids, 2], [1]
    elif table.header is None:  # A bare list, with the id first and perhaps a name beside it.
        ids, name_columns, body = [0], [1], filled
    members: dict[str, Member] = {}
    for i in body:
        cells = [cleaned(cell) for cell in table.rows[i]] + [""] * (len(names) + 2)
        name = " ".join(cells[j] for j in name_columns).strip()
        found = [
            cells[j]
            for j in ids
            if cells[j] and (j != 2 or j in ids[1:-1] or "@" in cells[j] or not is_moodle)
        ]
        if (
            (platform == "canvas" and not cells[ids[0]])
            or list(map(header_name, table.rows[i])) == names
            and table.header is not None
        ):
            continue  # Canvas's "Points Possible", or the header again.
        if not found:
            raise ValueError(
                f"{path}, row {i + 1}: there is no id; the roster needs a column such as `student`"
            )
        student = re.sub(r"\D", "", found[0]) if is_moodle else found[0]
        if members.setdefault(folded(student), Member(student, name, tuple(found), i)).name != name:
            raise ValueError(f"{path}, row {i + 1}: two students have the id {student!r}")
    if not members:
        raise ValueError(f"{path}: there are no students in this roster")
    return Roster(path, table._replace(header=header), platform, list(members.values()))
