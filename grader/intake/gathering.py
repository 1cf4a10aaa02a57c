"""Reading everything that was handed in, and making one submission of each student's."""

import io
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from exercises.loading import natural_order
from exercises.textfiles import decode

from ..assignments import Assignment
from ..marking.verdicts import is_blank
from .documents import read_json
from .files import STUDENT_FILE_LIMIT, TABLE_LIMIT, Entry, Unusable, entries, members
from .identity import Identity, identities, platform_identity
from .records import Intake, Skipped, Submission, excerpt
from .rosters import Roster, folded
from .spreadsheets import SUFFIXES
from .tables import read_class_table
from .texts import read_text_submission
from .webpages import page_text

_NOT_TEXT = re.compile(rb"%PDF|\x89PNG|\xff\xd8\xff|GIF8|PK\x03\x04|\{\\rtf|\xd0\xcf\x11\xe0")
_FOR_A_PERSON = (
    ".pdf .png .jpg .jpeg .gif .heic .webp .tif .tiff .bmp .svg .doc .docx .odt .rtf .pages "
    ".ipynb .mlx .xls .ods"
).split()


def gather(
    path: Path,
    assignment: Assignment,
    roster: Roster | None = None,
    leave_out: Iterable[Path] = (),
    owner: Identity | None = None,
) -> Intake:
    """Every file and row ends up with a student, or in `skipped`. An `owner` gets them all."""
    intake, pieces = Intake(), []
    with entries(path, set(leave_out)) as found:
        intake.skipped += [
            Skipped(e.name, "litter from an operating system or an editor")
            for e in found
            if e.is_litter
        ]
        found = [entry for entry in found if not entry.is_litter]
        whose = identities(entry.name for entry in found)
        for position, entry in enumerate(found):
            identity = owner or whose[entry.name]
            alone = not path.is_dir() and path.name == entry.name and not identity.certain
            for piece in _read(entry, identity, assignment, intake, alone):
                piece.order = (
                    identity.order,
                    *(piece.order or (0, 0))[:1],
                    position,
                    *piece.order[1:],
                )
                pieces.append((piece, identity))
    file_ids = {folded(identity.id) for identity in whose.values()}
    names = Counter(folded(piece.name) for piece, _ in pieces if not piece.student)
    by_student: dict[str, list[Submission]] = {}
    for piece, identity in pieces:
        _identify(piece, identity, roster, file_ids, names)
        by_student.setdefault(folded(piece.student), []).append(piece)
    merged = {key: _merged(same, assignment) for key, same in by_student.items()}
    for member in roster.members if roster and not owner else ():
        merged.setdefault(folded(member.id), Submission(member.id, member.name))
    intake.submissions = sorted(
        merged.values(), key=lambda s: (natural_order(s.student), s.student)
    )
    return intake


def _read(
    entry: Entry, identity: Identity, assignment: Assignment, intake: Intake, alone: bool = False
) -> list[Submission]:
    """The submissions in one file. Whatever is wrong with it costs only itself."""
    suffix = PurePosixPath(entry.name).suffix.lower()
    if suffix == ".toml" and not identity.certain:
        intake.skipped.append(Skipped(entry.name, "an assignment or an exercise, not a submission"))
        return []
    try:
        if suffix in _FOR_A_PERSON:
            raise Unusable(f"a {suffix} file is for a person to read")
        for_class = (suffix in (*SUFFIXES, ".json", ".zip") and not identity.certain) or alone
        data = entry.read(
            TABLE_LIMIT if for_class and suffix not in (".txt", ".md") else STUDENT_FILE_LIMIT
        )
        if suffix == ".zip" and ".zip/" not in entry.name.lower():
            return _read_archive(entry.name, data, identity, assignment, intake)
        found = _read_data(data, entry.name, suffix, assignment, intake)
    except Unusable as problem:
        if alone and suffix in (*SUFFIXES, ".json"):
            raise ValueError(f"{entry.name}: {problem}") from None
        found = [Submission(unread=[str(problem)])]
    if identity.certain and len(found) > 1:
        found = [Submission(unread=["it holds several submissions"])]
    for i, submission in enumerate(found, start=1):
        submission.sources = submission.sources or [entry.name + f", item {i}" * (len(found) > 1)]
        submission.notices = [f"{submission.sources[0]}: {notice}" for notice in submission.notices]
        submission.unread = [f"{submission.sources[0]}: {reason}" for reason in submission.unread]
    if not found:
        intake.skipped.append(Skipped(entry.name, "it has no rows"))
    return found


def _read_data(
    data: bytes, name: str, suffix: str, assignment: Assignment, intake: Intake
) -> list[Submission]:
    text = "" if _NOT_TEXT.match(data) else decode(data, assignment.encoding)
    first_line = text.lstrip().partition("\n")[0].casefold()
    looks_tabular = "\t" in first_line and any(
        key.casefold() in first_line for key in assignment.parts
    )
    if suffix in SUFFIXES or (looks_tabular and "=" not in first_line):
        table = read_class_table(data, name, assignment)
        intake.skipped += table.skipped
        intake.notices += table.notices
        return table.submissions
    if _NOT_TEXT.match(data) or "\0" in text:
        raise Unusable("it is not a text file")
    if suffix == ".json":
        return read_json(text, assignment)
    has_picture = False
    if suffix in (".html", ".htm"):
        text, has_picture = page_text(text)
    submission = read_text_submission(text, assignment)
    submission.unread += ["it holds a picture"] * has_picture
    submission.notices += ["it is empty"] * (not text.strip())
    return [submission]


def _read_archive(
    name: str, data: bytes, identity: Identity, assignment: Assignment, intake: Intake
) -> list[Submission]:
    """A student's own zip. A platform's whole download must be named on the command line."""
    inside = members(io.BytesIO(data), 10 * STUDENT_FILE_LIMIT)
    if not identity.certain and any(platform_identity(entry.name) for entry in inside):
        intake.skipped.append(
            Skipped(name, "a platform's download: grade this zip on its own", harmless=False)
        )
        return []
    found = []
    for entry in inside:
        entry = entry._replace(name=f"{name}/{entry.name}")
        if entry.is_litter:
            intake.skipped.append(
                Skipped(entry.name, "litter from an operating system or an editor")
            )
        else:
            found += _read(entry, identity, assignment, intake)
    return found or [Submission(sources=[name], notices=[f"{name}: it is empty"])]


def _identify(
    piece: Submission,
    file: Identity,
    roster: Roster | None,
    file_ids: set[str],
    names: Counter[str],
) -> None:
    """The platform's word comes first, then the student named in the file, then the file's name."""
    claimed, source = piece.student, piece.sources[0]
    is_row = bool(re.search(r", (row|item) \d+$", source))
    if file.certain:
        piece.student, piece.name, piece.aliases, piece.late = file.id, file.name, [], file.late
        member = roster.find(claimed) if roster else None
        if folded(member.id if member else claimed) in file_ids - {folded(file.id)}:
            piece.notices.append(
                f"{source} names {excerpt(claimed)}, but the platform says whose it is"
            )
    elif not claimed and is_row:  # A name is no id: two students may share one.
        unique = piece.name and names[folded(piece.name)] == 1
        piece.student = (
            piece.name if unique else f"{piece.name} ({source})".strip() if piece.name else source
        )
        piece.notices += [] if unique else [f"{source} has no id, so it stands on its own"]
    elif not claimed:
        piece.student = file.id
    elif not is_row and _is_anothers(claimed, file.id, roster, file_ids):
        piece.student = file.id
        piece.notices.append(
            f"{source} names {excerpt(claimed)}, who is someone else, so its file name counts"
        )
    elif (
        " " in claimed
        and not is_row
        and not re.search(r"\d", claimed)
        and re.search(r"\d{3}", file.id)
        and not roster
    ):
        piece.student, piece.name = file.id, claimed  # A name where the id belongs.
    if roster and (member := roster.find(piece.student, *piece.aliases)):
        piece.student, piece.name = member.id, member.name or piece.name
    elif roster:
        piece.notices.append(f"{source}: {excerpt(piece.student)} is not on the roster")


def _is_anothers(claimed: str, file_id: str, roster: Roster | None, file_ids: set[str]) -> bool:
    """Does s1025.txt say that it is from s1024, who has a file or a roster line of their own?"""
    if roster:
        by_name, by_claim = roster.find(file_id), roster.find(claimed)
        return by_name is not None and by_name != by_claim
    same_pattern = re.sub(r"\d", "0", folded(claimed)) == re.sub(r"\d", "0", folded(file_id))
    return same_pattern and folded(claimed) != folded(file_id) and folded(claimed) in file_ids


def _merged(pieces: list[Submission], assignment: Assignment) -> Submission:
    """Part by part, the last answer counts, or the first if the assignment says so."""
    pieces = sorted(pieces, key=lambda piece: piece.order)
    whole = Submission(pieces[0].student, next((p.name for p in pieces if p.name), ""))
    for piece in pieces:
        whole.sources += piece.sources
        whole.unread += piece.unread
        whole.notices += piece.notices
        whole.late |= piece.late
    if len(pieces) > 1:
        rule = f"for each part the {assignment.resubmission} answer counts"
        whole.notices.append(f"{len(pieces)} submissions ({'; '.join(whole.sources[:9])}): {rule}")
    for piece in pieces[::-1] if assignment.resubmission == "last" else pieces:
        for key in assignment.parts:
            answer = piece.answers.get(key, "")
            if key in whole.answers or key in whole.doubts:
                if not is_blank(answer) and answer != whole.answers.get(key):
                    whole.notices.append(
                        f"{piece.sources[0]}: {key} = {excerpt(answer)} is superseded"
                    )
            elif not is_blank(answer) or key in piece.doubts:
                whole.answers[key] = answer
                whole.doubts |= {key: piece.doubts[key]} if key in piece.doubts else {}
    return whole
