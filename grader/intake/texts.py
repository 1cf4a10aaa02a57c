"""One student's text or Markdown file, cut into answers. Every line is used, or else reported."""

import re

from exercises.loading import catalogue_ids
from exercises.model import Exercise, Part
from exercises.textfiles import nearest
from ssref.notation.characters import to_ascii

from ..assignments import Assignment
from .labels import indexed_part, named_part, normal
from .records import Submission, excerpt

SHEET_MARK = "<!-- ssgrade: the answers are in the last code block -->"
_HEADER = re.compile(
    r"[#*_\s]*(student(?:[ _-]?(?:id|number|no\.?))?|id|(?:student |full "
    r")?name)[*_\s]*[:=：][*_\s]*(.*)",
    re.I,
)
_LABEL = re.compile(
    r"\s*(?:[-*•]\s+(?=\**[A-Za-z]{3}|\**\w\**\s*=)|\d{1,2}[.)]\s+|\(?[a-h]\)\s+)?"
    r"((?:\$|\\[(\[]|\*|`)*\s*(?:[^\W\d]|\\(?!begin|left|frac)|\(sI)(?:[^=:<>!&;+]){0,48}?)\s*(?::=|[=:＝：≈])(?!=)(.*)"
)
_FENCE = re.compile(r"\s*(```|~~~)[\w-]*\s*$")
_COMMENT = re.compile(r"(^\s*(#|%(?!e|i|pi|o\d)|//)|\s(#|%|//)(\s|$)).*")
_PROSE = re.compile(r"[^\W\d]{2,}[,.!:]?( [^\W\d]+['’]?[^\W\d]*[,.!:?]*)*")
_IN_WORDS = ("proof", "controllable", "observable", "stable", "same-system", "gorecki-coincide")


def read_text_submission(text: str, assignment: Assignment) -> Submission:
    if SHEET_MARK in text:  # The whole handout came back, with its template filled in.
        text = text.rpartition(SHEET_MARK)[2]
    reader = _Reader(assignment)
    for line in re.sub(r"<!--.{0,2000}?-->", "", text, flags=re.S).split("\n"):
        if not _FENCE.match(line):
            reader.take(line.rstrip())
    return reader.finished()


def exercise_named(line: str) -> str:
    """The id that a heading gives, as in `## Exercise remsing-33: a title`."""
    plain = to_ascii(line)[0].replace("\\", "").casefold()
    return re.sub(
        r"^[#*_\[\s]*((exercise|problem|question)\b[\s:]*)?|[#*_\]:.\s]*$", "", plain[:200]
    )


class _Reader:
    def __init__(self, assignment: Assignment) -> None:
        self.assignment, self.result = assignment, Submission()
        self.by_id = {exercise.id.casefold(): exercise for exercise in assignment.exercises}
        self.exercise: Exercise | None = None
        self.doubt = ""  # About the heading in force.
        self.elsewhere = False  # Under a heading that names none of our exercises.
        self.part: Part | None = None
        self.lines: list[str] = []  # Those of the answer being read.
        self.found: list[tuple[str, list[str], str]] = []
        self.stray: list[str] = []
        self.after_blank = False

    def take(self, line: str) -> None:
        in_words = self.part is not None and self.part.ask in _IN_WORDS
        if not line.strip():
            self.lines.append("")
        elif not (self.header(line) or self.heading(line)):
            code = (
                line if in_words and not line.lstrip().startswith("#") else _COMMENT.sub("", line)
            )
            rule = self.after_blank and re.fullmatch(r"\s*([-*_=])\1{2,}", line)
            if code.strip() and not rule and not self.label(code):
                is_aside = self.after_blank and not in_words and _PROSE.fullmatch(code.strip())
                if self.part is None or (is_aside and "".join(self.lines).strip()):
                    self.stray.append(line)
                else:
                    self.lines.append(code)
        self.after_blank = not line.strip()

    def header(self, line: str) -> bool:
        found = _HEADER.fullmatch(line)
        if not found or (self.exercise and named_part(found[1], self.exercise)):
            return False
        value = _COMMENT.sub("", found[2]).strip("*_`\"'“” \t\u00a0\u200b")[:200]
        if "name" in found[1].lower():
            self.result.name = self.result.name or value
        elif self.result.student and value not in ("", self.result.student):
            self.result.notices.append(f"it also names the student {excerpt(value)}")
        else:
            self.result.student = self.result.student or value
        return True

    def heading(self, line: str) -> bool:
        if "=" in line or len(line) > 200:
            return False
        name, hashes = exercise_named(line), len(line.lstrip()) - len(line.lstrip().lstrip("#"))
        first = re.split(r"[\s:,(]", name)[0]
        names = [name, re.sub(r"[\s_.]+", "-", name)] + [first] * bool(hashes)
        known = [self.by_id[n] for n in names if n in self.by_id]
        known += [e for e in self.assignment.exercises if hashes > 1 and e.title.casefold() == name]
        if not known and self.exercise and hashes > 1 and (part := named_part(name, self.exercise)):
            self.begin(part, "")
            return True
        near = (
            None
            if known
            else nearest(first if "-" in first else name, self.by_id, 0.7 if hashes > 1 else 0.85)
        )
        if not known and not (hashes > 1 or (near and "-" in first and (hashes or name == first))):
            return False
        self.exercise = known[0] if known else self.by_id[near] if near else None
        self.part, self.lines, self.elsewhere, self.doubt = None, [], self.exercise is None, ""
        if not known and self.exercise:
            how = "is not in this assignment" if first in catalogue_ids() else "names no exercise"
            self.doubt = f"the heading {excerpt(name)} {how}; the nearest is {self.exercise.id}"
            self.result.notices.append(self.doubt)
        elif not known:
            self.stray.append(line)
        return True

    def label(self, line: str) -> bool:
        """If the line begins an answer, begin it."""
        found = _LABEL.fullmatch(line)
        if not found or not _is_balanced(found[1].replace("\\(", "").replace("\\[", "")):
            return False
        label, rest = found[1], found[2].removeprefix("**")
        if "." in label and (whole := exercise_named(label.rpartition(".")[0])) in self.by_id:
            self.exercise, self.doubt, self.elsewhere = self.by_id[whole], "", False
            label, line = (
                label.rpartition(".")[2],
                line.partition(label.rpartition(".")[0] + ".")[2],
            )
        exercise = self.exercise or self.only_exercise_with(label)
        if exercise is None:
            return False
        so_far = "".join(self.lines).strip()
        if self.part and self.part.ask == "proof" and not self.is_unanswered(exercise, label):
            return False
        if part := named_part(label, exercise):
            if self.part and (not so_far or so_far.endswith("=")) and part is self.part:
                return False
            if self.part and _takes_named_pieces(self.part) and normal(label) in tuple("abcdxy"):
                return False
            self.begin(part, rest, exercise)
        elif (
            (part := indexed_part(label, exercise))
            and part is not self.part
            and self.is_unanswered(exercise, part.name)
        ):
            self.begin(part, line[line.index(label) :], exercise)
        elif self.part and (part or self.continues(label, so_far, exercise)):
            return False
        else:
            near = nearest(normal(label), [p.name for p in exercise.parts], 0.3)
            doubt = (
                f"{exercise.id} has no part {excerpt(label)}"
                + f"; the nearest is {near}" * bool(near)
            )
            self.result.notices.append(doubt)
            open_parts = [p.name for p in exercise.parts if self.is_unanswered(exercise, p.name)]
            self.part, self.lines = None, []
            if (
                target := near
                if near in open_parts
                else open_parts[0]
                if len(open_parts) == 1
                else None
            ):
                self.begin(
                    next(p for p in exercise.parts if p.name == target), line, exercise, doubt
                )
            else:
                self.stray.append(line)
        return True

    def continues(self, label: str, so_far: str, exercise: Exercise) -> bool:
        """Is this label a piece of the answer being read, as B is of a realisation?"""
        assert self.part is not None
        name = normal(label)
        if not so_far or so_far.endswith("=") or not _is_balanced(so_far) or name == "ans":
            return True
        is_piece = re.fullmatch(r"'?([a-z]{1,2}|lambda|forlambda)[\d,]*('|dot)?", name)
        is_prose = not re.fullmatch(r"[a-z][a-z\d-]*", name)
        return bool(is_piece and _takes_named_pieces(self.part)) or (
            is_prose and not nearest(name, [p.name for p in exercise.parts])
        )

    def only_exercise_with(self, label: str) -> Exercise | None:
        """With no heading, a label will do if just one exercise has such a part."""
        exercises = self.assignment.exercises
        having = [e for e in exercises if named_part(label, e) or indexed_part(label, e)]
        if len(exercises) == 1:
            return exercises[0] if having or not self.elsewhere else None
        return having[0] if len(having) == 1 and not self.elsewhere else None

    def is_unanswered(self, exercise: Exercise, label: str) -> bool:
        part = named_part(label, exercise)
        return bool(part) and not any(
            key == f"{exercise.id}.{part.name}" and "".join(lines).strip()
            for key, lines, _ in self.found
            if part
        )

    def begin(
        self, part: Part, first: str, exercise: Exercise | None = None, doubt: str = ""
    ) -> None:
        owner = exercise or self.exercise
        assert owner is not None
        if self.elsewhere:
            doubt = doubt or f"it stands under the heading {excerpt(self.stray[-1])}"
        self.part, self.lines = part, [first.strip()]
        self.found.append((f"{owner.id}.{part.name}", self.lines, doubt or self.doubt))

    def finished(self) -> Submission:
        result = self.result
        for key, lines, doubt in sorted(
            self.found, key=lambda found: not found[2]
        ):  # Sure ones last.
            text = "\n".join(lines).strip("\n")
            if not text.strip():
                continue
            if key in result.answers and result.answers[key] != text:
                result.notices.append(
                    f"{key} is answered twice; {excerpt(result.answers[key])} does not count"
                )
            result.answers[key] = text
            result.doubts.pop(key, None)
            result.doubts |= {key: doubt} if doubt else {}
        if self.stray:
            text = excerpt(" ".join(self.stray[:9]), 200)
            is_work = any(re.search(r"[=\[^]", line) for line in self.stray) or not result.answers
            (result.unread if is_work else result.notices).append(
                f"text that belongs to no part: {text}"
            )
        return result


def _takes_named_pieces(part: Part) -> bool:
    return part.ask.endswith("-form") or part.ask in (
        "realization",
        "companion",
        "eigenvectors",
        "projectors",
    )


def _is_balanced(text: str) -> bool:
    opened = sum(map(text.count, ("(", "[", "{", "\\begin")))
    return opened == sum(map(text.count, (")", "]", "}", "\\end")))
