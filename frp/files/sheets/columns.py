"""A table's columns: what their headings say, what the user says of them, and how an answer names them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from frp.files.raw.notices import Say
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import Cell, Place, Row, as_text, folded, quoted
from frp.files.sheets.headings import (
    BUDGETS,
    CHOSEN,
    IN_WORDS,
    LOOSE,
    MONEY,
    NUMBER_FROM,
    PLACES,
    REQUIRED,
    RULES,
    WAYS,
    Meaning,
    meaning_of,
    split_off_unit,
    topic_of,
)
from frp.files.sheets.notation import is_number, rough
from frp.files.sheets.table import cell_place, place_of
from frp.files.sheets.units import PART_OF_A_YEAR, PER, Unit, unit_of, words_of
from frp.problem.errors import InputError, listed, located, shown, unknown
from frp.problem.instance import MORE_COLUMNS
from frp.problem.numbers import FloatArray
from frp.problem.reading import Answer

IGNORED, OF_MOVES = "ignore", ("from", "to", "rate", "loss", "freight", "distance")
TARGETS = (
    "name",
    *NUMBER_FROM,
    *MORE_COLUMNS,
    *PLACES,
    *BUDGETS,
    *RULES,
    "currency",
    "unit",
    "value",
    *OF_MOVES,
    IGNORED,
)
STATED = -2
"""The rank of a heading whose unit the user has given too. That unit holds against titles and formats."""


def target_of(text: str) -> tuple[str, str]:
    """The field and the unit in "capacity (t)"."""
    name, unit = split_off_unit(text)
    if not (found := [target for target in TARGETS if folded(target) == folded(name).replace("iz", "is")]):
        with located("--column"):
            raise unknown("field", name, TARGETS)
    return found[0], unit


def likeness_with(columns: Mapping[str, str]) -> Callable[[Sequence[Cell]], float]:
    """Of a row to the header of facilities, with the user's headings beside ours."""
    chosen = {folded(key): Meaning(target_of(target)[0], CHOSEN, ()) for key, target in columns.items()}

    def likeness(cells: Sequence[Cell]) -> float:
        texts = [cell for cell in cells[::-1] if isinstance(cell, str) and re.search(r"[^\W\d]", cell)]
        meanings = (chosen.get(folded(t)) or chosen.get(folded(split_off_unit(t)[0])) or meaning_of(t) for t in texts)
        ranks = {NUMBER_FROM.get(meaning.field, meaning.field): meaning.rank for meaning in meanings if meaning}
        found = [ranks[name] for name in REQUIRED if name in ranks]
        return len(found) + sum(rank <= 0 for rank in found) / 10 if len(found) > 1 else 0

    return likeness


class Column(NamedTuple):
    parts: tuple[str, ...]
    """Its heading, from the top row of the header down."""
    meaning: Meaning | None

    @property
    def heading(self) -> str:
        return " ".join(" ".join(self.parts).split())

    @property
    def field(self) -> str:
        """What it surely is, if anything."""
        return self.meaning.field if self.meaning and self.meaning.rank < LOOSE else ""

    @property
    def is_chosen(self) -> bool:
        return bool(self.meaning and self.meaning.rank <= CHOSEN)

    @property
    def unit_words(self) -> tuple[str, ...]:
        """All that it has in brackets. Of the rest, only what can be a unit, since that may name anything."""
        words: list[str] = []
        for main, aside in map(split_off_unit, self.parts):
            for before, word in zip(["", *words_of(main)], words_of(main), strict=False):
                if before in PER or PART_OF_A_YEAR.fullmatch(word) or not unit_of((word,), of_money=True).unknown:
                    words += ["per", word] if word == "unit" and not PER & {*words_of(self.heading)} else [word]
            words += words_of(aside)
        return tuple(words)

    @property
    def unit(self) -> Unit:
        return unit_of(self.unit_words, of_money=True)._replace(unknown=())


@dataclass
class Frame:
    """The rows of a table under their header, which has the parts of each heading joined."""

    header: Row
    columns: list[Column]
    rows: list[Row]
    name: int = 0
    """The column of the facilities' names."""
    fields: dict[str, list[int]] = field(default_factory=dict)
    """The columns that are read. Those of one amount are added up."""
    units: Mapping[Place, str] = field(default_factory=dict)
    """The unit that a list has beside each value."""
    gone: list[str] = field(default_factory=list)
    """The names of the rows that the user has left out."""

    @property
    def names(self) -> list[str]:
        return [as_text(cell) for cell in self.cells(self.name)]

    def cells(self, k: int) -> list[Cell]:
        return [row.at(k) for row in self.rows]

    def numbers(self, k: int) -> FloatArray:
        return rough(self.cells(k))

    def join(self, columns: Sequence[int]) -> None:
        for i, row in enumerate(self.rows):
            name = " ".join(filter(None, (as_text(row.at(k)) for k in columns)))
            self.rows[i] = row._replace(cells=[*map(row.at, range(columns[0])), name, *row.cells[columns[0] + 1 :]])

    def is_numeric(self, k: int) -> bool:
        cells = [row.own(k) for row in self.rows if row.own(k) != ""]
        return 2 * sum(map(is_number, cells)) > len(cells)

    def is_read(self, k: int) -> bool:
        return any(k in columns for columns in self.fields.values())

    def spare(self) -> list[int]:
        taken = {k for columns in self.fields.values() for k in columns}
        return [k for k, column in enumerate(self.columns) if column.parts and k not in taken]

    def unit_beside(self, i: int, k: int) -> str:
        """From a column of currencies or units. Of several, it is the next one to the right."""
        if found := self.fields.get("currency" if self.columns[k].field in MONEY else "unit"):
            return as_text(self.rows[i].at(next((j for j in found if j > k), found[-1])))
        return self.units.get(self.rows[i].position(k), "")

    def place(self, i: int, k: int) -> str:
        return cell_place(self.header, self.name, self.rows[i], k)

    def places(self, rows: Iterable[int]) -> str:
        return listed(place_of(self.rows[i], self.name) for i in rows)

    def called(self, *columns: int) -> str:
        return listed(quoted(self.key(k)) for k in columns)

    def key(self, *columns: int) -> str:
        """As an option names them: by the heading, and by the letter too where that is not enough."""
        counts = Counter(folded(column.heading) for column in self.columns) + Counter(["", ""])
        headings = {k: self.columns[k].heading for k in columns}
        return "+".join(own if counts[folded(own)] == 1 else self._lettered(k) for k, own in headings.items())

    def _lettered(self, k: int) -> str:
        return f"{self.header.letter(k)} ({self.columns[k].heading})".removesuffix(" ()")

    def find(self, key: str) -> list[int]:
        """The columns of a key. A heading may be given without its unit, or by one of its rows."""
        for found in filter(None, self._called(key.strip()) if folded(key) else ()):
            if found[1:]:
                raise InputError(f"{shown(key)} heads more than one {self.header.across}: {self.called(*found)}.")
            return found
        for plus in re.finditer(r"\+", key):
            if (first := next(filter(None, self._called(key[: plus.start()].strip())), [])) and not first[1:]:
                return first + rest if (rest := self.find(key[plus.end() :])) else []
        return []

    def _called(self, key: str) -> Iterator[list[int]]:
        columns, wanted = [*enumerate(self.columns)], folded(key)
        bare = {k: [split_off_unit(part)[0] for part in column.parts] for k, column in columns}
        yield [k for k, column in columns if wanted == folded(column.heading)]
        yield [
            k for k, column in columns if wanted in map(folded, [*column.parts, "".join(bare[k]), self._lettered(k)])
        ]
        yield [k for k in bare if wanted in map(folded, bare[k])]
        yield [k for k in bare if key == self.header.letter(k)]

    def choose(self, answers: Answers, say: Say) -> None:
        """Give each column the meaning that `--column` does. Of two answers about one, the later holds."""
        targets, chosen = {key: target_of(text) for key, text in answers.columns.items()}, dict[int, tuple[str, str]]()
        is_about_moves = any(name in OF_MOVES for name, _ in targets.values())
        for key, target in targets.items():
            if found := [] if target[0] in OF_MOVES else self.find(key):
                answers.in_full[key] = self.key(*found)
                chosen |= dict.fromkeys(found, target)
            elif not is_about_moves:
                answers.miss(
                    key, "--column", unknown("heading", key, filter(None, (c.heading for c in self.columns))), say
                )
        meanings = {
            k: Meaning(name, STATED, tuple(words_of(unit)))
            if unit
            else self._as(k, name, [j for j in chosen if chosen[j][0] == name])
            for k, (name, unit) in chosen.items()
        }
        self.columns = [
            column._replace(meaning=meanings.get(k, column.meaning)) for k, column in enumerate(self.columns)
        ]

    def _as(self, k: int, name: str, parts: Sequence[int]) -> Meaning:
        """Words that tell a column from its like, such as a year or the name of a part, are no unit."""
        own = self.columns[k].meaning
        words = own.words if own and own.rank < LOOSE and not own.unit.unknown else self.columns[k].unit_words
        like = parts if parts[1:] else [j for j, c in enumerate(self.columns) if c.meaning and c.meaning.field == name]
        telling = {*unit_of(words, of_money=True).unknown}
        telling -= telling.intersection(*(words_of(self.columns[j].heading) for j in like))
        kept = (word for word in words if word not in telling or (PART_OF_A_YEAR.fullmatch(word) and not parts[1:]))
        return Meaning(name, CHOSEN, tuple(kept)).by_its_unit()

    def answer(self, when: str, target: str, *columns: int) -> Answer:
        """It sets aside the columns that the user had chosen for the same."""
        same = WAYS[NUMBER_FROM[target]] if target in NUMBER_FROM else {"name", "value"} & {target}
        before = [k for k, c in enumerate(self.columns) if c.is_chosen and c.field in same and k not in columns]
        return Answer(when, {"columns": {self.key(k): IGNORED for k in before} | {self.key(*columns): target}})

    def adding(self, target: str, columns: Sequence[int]) -> Answer:
        return self.answer(f"If {IN_WORDS[target]} is {' + '.join(map(self.called, columns))}", target, *columns)

    def leaving_out(self, rows: Sequence[int], when: str = "") -> Answer:
        """By name, unless a row has none of its own."""
        names, counts = self.names, Counter(map(folded, self.names)) + Counter(["", ""])
        keys = [" ".join(names[i].split()) if counts[folded(names[i])] == 1 else self.places([i]) for i in rows]
        return Answer(
            when or ("If they are no facilities" if rows[1:] else "If it is no facility"), {"leave_out": keys}
        )


def plain_frame(header: Row, rows: list[Row]) -> Frame:
    """Under a header of one row."""
    return Frame(header, [Column((text,) * bool(text), topic_of(text)) for text in map(as_text, header.cells)], rows)
