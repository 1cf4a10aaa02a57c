"""One student's text or Markdown file, cut into answers. Every line is used, or else reported."""

import re
from dataclasses import dataclass, field

from exercises.loading import catalogue_ids
from exercises.model import Exercise, Part
from exercises.textfiles import nearest

from ..assignments import Assignment
from .labels import indexed_part, named_part, normal
from .lines import (
    Label,
    exercise_named,
    header_in,
    is_balanced,
    is_complete,
    is_prose,
    label_in,
    undecorated,
    without_comment,
)
from .records import Submission, excerpt

SHEET_MARK = "<!-- ssgrade: the answers are in the last code block -->"
_IN_WORDS = ("proof", "controllable", "observable", "stable", "same-system", "gorecki-coincide")
_LONGEST_CHECKED = 30_000  # An answer past this is refused anyway, so its lines need no care.


def read_text_submission(text: str, assignment: Assignment) -> Submission:
    questions, _, text = text.rpartition(SHEET_MARK)
    result = _read(text, assignment)
    if questions:  # The whole handout came back, perhaps with answers typed among its questions.
        ours = " ".join(e.statement + " ".join(e.given.values()) for e in assignment.exercises)
        questions = re.sub(r"(?m)^(Part \S+ \(|Source: ).*|^\$\$\n.*\n\$\$$", "", questions)
        typed = [line for line in questions.split("\n") if line.replace("\\", "") not in ours]
        among = _read("\n".join(typed), assignment)
        result.student = result.student or among.student
        for key in among.answers.keys() - result.answers.keys():
            result.answers[key] = among.answers[key]
            result.doubts[key] = "it was typed among the questions, not in the template"
    return result


def _read(text: str, assignment: Assignment) -> Submission:
    reader = _Reader(assignment)
    for line in re.split("[\n\v\f]", re.sub(r"<!--.{0,2000}?-->", "", text, flags=re.S)):
        plain = undecorated(line)
        if plain or not line.strip():
            reader.take(plain)
    return reader.finished()


@dataclass
class _Answer:
    exercise: Exercise
    part: Part
    doubt: str
    lines: list[str] = field(default_factory=list)
    flat: str = ""  # Its start, without the line breaks.

    @property
    def key(self) -> str:
        return f"{self.exercise.id}.{self.part.name}"

    def add(self, line: str) -> None:
        self.lines.append(line)
        self.flat += line.strip() if len(self.flat) < _LONGEST_CHECKED else ""

    def takes(self, label: str) -> bool:
        """Is this the label of one of its own pieces, as B is in a realisation?"""
        if self.part.ask.endswith("-form") or self.part.ask in ("realization", "companion"):
            return bool(
                re.fullmatch(r"([a-dj][a-z]?|y|lambda)\d?|.*'.*|x\d?dot|dx\d?/dt", normal(label))
            )
        return self.part.ask in ("eigenvectors", "projectors") and bool(
            re.fullmatch(r"([vwmpzf]|(for)?lambda)[\d,]*|x\d", normal(label))
        )


class _Reader:
    def __init__(self, assignment: Assignment) -> None:
        self.assignment, self.result = assignment, Submission()
        self.exercise: Exercise | None = None
        self.level = 0  # The number of # in the heading in force,
        self.doubt = ""  # and what is wrong with that heading.
        self.current: _Answer | None = None
        self.answers: list[_Answer] = []
        self.answered: set[str] = set()
        self.stray: list[str] = []
        self.asides: list[str] = []
        self.in_aside = self.after_blank = False

    def take(self, line: str) -> None:
        current = self.current
        in_words = current is not None and current.part.ask in _IN_WORDS
        if not line.strip():
            self.extend("")
        elif not (self.header(line, in_words) or self.heading(line)):
            in_proof = current is not None and current.part.ask == "proof"
            code = line if in_proof else without_comment(line)
            is_rule = re.fullmatch(r"([-*_=])\1{2,}" if self.after_blank else "---", line.rstrip())
            if code.strip() and not is_rule and not self.label(code):
                ended = current is not None and not in_words and is_complete(current.flat)
                if (self.in_aside and not current) or ((ended or not current) and is_prose(code)):
                    self.asides.append(line)
                else:
                    self.extend(code)
        self.after_blank = not line.strip()

    def extend(self, line: str) -> None:
        if self.current:
            self.current.add(line)
            self.answered |= {self.current.key} if self.current.flat else set()
        elif line:
            self.stray.append(line)

    def header(self, line: str, in_words: bool) -> bool:
        key, value = header_in(line) or ("", "")
        if not key or in_words or (self.exercise and named_part(key, self.exercise)):
            return False
        result = self.result
        if key != "student" and " " in result.student and "name" not in key:
            result.name, result.student = result.student, ""  # That was a name, and this is the id.
        if "name" in key or (result.student and " " in value and key == "student"):
            result.name = result.name or value
        elif result.student and value not in ("", result.student):
            result.notices.append(f"it also names the student {excerpt(value)}")
        else:
            result.student = result.student or value
        return True

    def heading(self, line: str) -> bool:
        if "=" in line or len(line) > 200:
            return False
        name, level = exercise_named(line), len(line.lstrip()) - len(line.lstrip().lstrip("#"))
        exercises, dashed = self.assignment.exercises, re.sub(r"[\s_]+", "-", name)
        ends = r"($|[-:,(])" if level else r"($|:|-\()"
        known = [
            e
            for e in exercises
            if re.match(re.escape(e.id.casefold().replace("_", "-")) + ends, dashed)
        ]
        known += [e for e in exercises if level and e.title.casefold() == name]
        if known and not re.match(re.escape(known[0].id) + r"-\d", dashed):
            return self.enter(max(known, key=lambda e: len(e.id)), level, "")
        if (
            self.exercise
            and level > 1
            and (part := named_part(name.removeprefix("part "), self.exercise))
        ):
            self.begin(self.exercise, part, "")
            return True
        first, by_id = re.split(r"[\s:,(]", name)[0], {e.id: e for e in exercises}
        could_be_id = "-" in first and (level or name == first)
        near = (
            nearest(first, by_id, 0.7 if level > 1 else 0.85) if could_be_id or level > 1 else None
        )
        numbered = re.fullmatch(r"(exercise|problem|question) (\d+)", name)
        if numbered and 0 < int(numbered[2]) <= len(exercises):
            near = exercises[int(numbered[2]) - 1].id
        if not (near or numbered or (level > 1 and not (self.exercise and level > self.level))):
            return False
        how = "is not in this assignment" if first in catalogue_ids() else "names no exercise"
        doubt = f"the heading {excerpt(name)} {how}" + f"; the nearest is {near}" * bool(near)
        self.result.notices.append(doubt)
        return self.enter(by_id[near] if near else None, level, doubt)

    def enter(self, exercise: Exercise | None, level: int, doubt: str) -> bool:
        self.exercise, self.level, self.doubt = exercise, level, doubt
        self.current, self.in_aside = None, False
        return True

    def label(self, line: str) -> bool:
        """If the line begins an answer, begin it."""
        label = label_in(line)
        if label is None:
            return False
        owner = exercise_named(label.name.rpartition(".")[0])
        if named := [e for e in self.assignment.exercises if e.id.casefold() == owner]:
            self.enter(named[0], self.level, "")
            label = label._replace(name=label.name.rpartition(".")[2])
        exercise, current = self.exercise or self.only_exercise_with(label.name), self.current
        if exercise is None:
            return False
        part = named_part(label.name, exercise)
        is_given = not part and normal(label.name) in map(normal, [*exercise.given, "x0"])
        entry_of = None if part or is_given else indexed_part(label.name, exercise)
        if current and self.continues(current, label, part, entry_of):
            return False
        if part or (entry_of and self.is_open(exercise, entry_of)):
            self.begin(exercise, part or entry_of, label.rest if part else label.whole)
        elif is_given:
            self.current, self.in_aside = None, True
            self.asides.append(line)
        else:
            self.misnamed(exercise, label)
        return True

    def continues(
        self, current: _Answer, label: Label, part: Part | None, entry_of: Part | None
    ) -> bool:
        starts_new = any(
            p and p is not current.part and self.is_open(current.exercise, p)
            for p in (part, entry_of)
        )
        if current.part.ask == "proof":
            return not (part and starts_new) or is_prose(label.rest)
        if part and starts_new and not current.takes(label.name):
            return False
        if not is_complete(current.flat) and not (starts_new and part):
            return not current.flat or part is not current.part or current.flat.endswith("=")
        if current.takes(label.name):
            return not (part and starts_new and part.name == label.name.strip())
        if part or starts_new:
            return False
        name, parts = normal(label.name), [p.name for p in current.exercise.parts]
        is_formula = not re.fullmatch(r"[a-z][a-z\d-]*", name) and not nearest(name, parts)
        return entry_of is current.part or name == "ans" or is_formula

    def misnamed(self, exercise: Exercise, label: Label) -> None:
        """It goes to the nearest part that has no answer, for a person to confirm."""
        near = nearest(normal(label.name), [p.name for p in exercise.parts], 0.3)
        doubt = (
            f"{exercise.id} has no part {excerpt(label.name)}"
            + f"; the nearest is {near}" * bool(near)
        )
        self.result.notices.append(doubt)
        unanswered = [part for part in exercise.parts if self.is_open(exercise, part)]
        targets = [part for part in unanswered if part.name == near] or unanswered
        self.current, self.in_aside = None, False
        if len(targets) == 1:
            self.begin(exercise, targets[0], label.whole, doubt)
        else:
            self.stray.append(label.whole)

    def only_exercise_with(self, label: str) -> Exercise | None:
        """With no heading, a label will do if just one exercise has such a part."""
        exercises = self.assignment.exercises
        having = [e for e in exercises if named_part(label, e) or indexed_part(label, e)]
        return (
            having[0]
            if len(having) == 1
            else exercises[0]
            if len(exercises) == 1 and not self.doubt
            else None
        )

    def is_open(self, exercise: Exercise, part: Part) -> bool:
        return f"{exercise.id}.{part.name}" not in self.answered

    def begin(self, exercise: Exercise, part: Part | None, text: str, doubt: str = "") -> None:
        assert part is not None
        self.current = _Answer(exercise, part, doubt or self.doubt)
        self.answers.append(self.current)
        others = "|".join(
            re.escape(p.name) for p in exercise.parts if p is not part and self.is_open(exercise, p)
        )
        cut = (
            re.search(rf"[,;] +(?=({others})(\(t\))? *=)", text)
            if others and part.ask != "proof"
            else None
        )
        if (
            cut and is_balanced(text[: cut.start()]) and not self.current.takes(cut[1])
        ):  # Two on one line.
            self.extend(text[: cut.start()].strip())
            self.label(text[cut.end() :])
        else:
            self.extend(text.strip())

    def finished(self) -> Submission:
        result = self.result
        for answer in sorted(self.answers, key=lambda answer: not answer.doubt):  # Sure ones last.
            key, text = answer.key, "\n".join(answer.lines).strip("\n")
            if not text.strip():
                continue
            result.doubts.pop(key, None)
            if result.answers.get(key, text) != text:
                result.notices.append(
                    f"{key} is answered twice; {excerpt(result.answers[key])} does not count"
                )
                twins = (
                    e
                    for e in self.assignment.exercises
                    for p in e.parts
                    if p.name == answer.part.name and self.is_open(e, p)
                )
                if twin := next(twins, None):
                    answer.doubt = (
                        f"it is answered twice, and one answer may be meant for {twin.id}"
                    )
                    result.unread.append(f"a second answer to {key}")
            result.answers[key] = text
            result.doubts |= {key: answer.doubt} if answer.doubt else {}
        for lines, listed in (
            (self.stray, result.unread),
            (self.asides, result.notices if result.answers else result.unread),
        ):
            if lines:
                listed.append(f"text that belongs to no part: {excerpt(' '.join(lines[:9]), 200)}")
        return result
