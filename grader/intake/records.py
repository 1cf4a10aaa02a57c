"""What intake hands on: each student's answers, and an account of everything else."""

from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass
class Submission:
    """One file or row. After merging, all that one student handed in."""

    student: str = ""  # The id.
    name: str = ""
    aliases: list[str] = field(default_factory=list)  # Other ids, such as an email address.
    sources: list[str] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)  # By `exercise.part`.
    doubts: dict[str, str] = field(default_factory=dict)  # Why a person must look at a part.
    unread: list[str] = field(default_factory=list)  # What may hold answers that we cannot read.
    notices: list[str] = field(default_factory=list)
    order: tuple[float, ...] = ()  # Of two from one student, the later is the larger.
    late: bool = False
    claimed: str = ""  # The id that it gives for itself.
    digest: str = ""  # Of the files that a person must read.


class Skipped(NamedTuple):
    source: str
    reason: str
    harmless: bool = True  # It cannot hold anyone's work.


@dataclass
class Intake:
    submissions: list[Submission] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def excerpt(text: str, length: int = 60) -> str:
    flat = " ".join(text.split())
    return repr(flat if len(flat) <= length else flat[: length - 1] + "…")
