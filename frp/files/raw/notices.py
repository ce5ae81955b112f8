"""What a reader has to say about a file: remarks, which can't change the plan, and questions, which can."""

import logging
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace

from frp.problem.reading import Answer, Question, Source

Say = Callable[[str], None]


@dataclass(frozen=True)
class Notices:
    """A `Say` for one file. Each remark is kept, to stand beside the result."""

    file: object = None
    """Given for a file that takes no answers, such as a plan. All is then logged at once, as remarks."""
    confirmed: Collection[str] = ()
    sheet: str | None = None
    said: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    """Of the facilities' table, as an answer names them."""

    def __call__(self, text: str) -> None:
        self.said.append(": ".join(str(part) for part in (self.file, self.sheet, text) if part))
        if self.file:
            logging.getLogger("frp").warning("%s", self.said[-1])

    def on(self, sheet: str | None) -> "Notices":
        return replace(self, sheet=sheet)

    def leave_out(self, what: str) -> None:
        if self.file:
            self(f"left out: {what}.")
        self.left_out.append(f"{what} on {self.sheet}" if self.sheet else what)

    def source(self, name: str, cells: str, heading: str = "", conversion: str = "") -> None:
        self.sources.append(Source(name, f"{cells} on {self.sheet}" if self.sheet else cells, heading, conversion))

    def is_confirmed(self, subject: str) -> bool:
        """A row's name alone confirms "Leeds: hidden", and all else about that row."""
        return bool({subject.casefold(), subject.rpartition(": ")[0].casefold()} & {*map(str.casefold, self.confirmed)})

    def ask(self, subject: str | list[str], text: str, *answers: Answer, stops: bool = False) -> None:
        """The reading goes on. With a `subject`, or one for each of several rows, it can be confirmed as it is."""
        subjects = [*filter(None, [subject] if isinstance(subject, str) else subject)]
        if self.file:
            self(text)
        elif not (subjects and all(map(self.is_confirmed, subjects))):
            answers += (Answer("If it is right as it was read", {"confirm": subjects}),) if subjects else ()
            place = f"{self.sheet}: " if self.sheet else ""
            self.questions.append(Question(place + text, *answers, subject=", ".join(subjects), stops=stops))
