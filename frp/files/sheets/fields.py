"""Which columns hold the names and the four numbers, and the question to ask where that isn't sure."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations

import numpy as np

from frp.files.sheets.cells import as_text
from frp.files.sheets.columns import Frame
from frp.files.sheets.headings import FOR_EACH_UNIT, IN_WORDS, MONEY, NO_AMOUNT, NUMBER_FROM, WAYS
from frp.files.sheets.plausibility import are_versions, is_in_step, total_among
from frp.files.sheets.rates import label_words
from frp.files.sheets.table import headings_of
from frp.files.sheets.units import words_of
from frp.problem.errors import listed
from frp.problem.reading import Answer, Question

MOST_CANDIDATES, UNFIT = 9, -20


def name_column(frame: Frame) -> int:
    """The one with the best heading, or a blank corner, or else the first with the most different words in it.

    Where the user has chosen several, such as Plant and Line, the first gets the text of all.
    """
    if (chosen := [k for k, c in enumerate(frame.columns) if c.is_chosen and c.field == "name"])[1:]:
        frame.join(chosen)
    if headed := [(c.meaning.rank, k) for k, c in enumerate(frame.columns) if c.meaning and c.field == "name"]:
        return min(headed)[1]
    names = {k: [*map(as_text, frame.cells(k))] for k in range(min(len(frame.columns), 20)) if any(frame.cells(k))}
    corner = min(names, default=0)
    is_an_index = names.get(corner) == [*map(str, range(len(frame.rows)))] and "0" not in frame.header.cells
    if label_words(frame.columns[corner].heading) is not None and not is_an_index:
        return corner
    worded = [k for k in names if not frame.is_numeric(k) and not frame.columns[k].field]
    return max(worded, key=lambda k: len({*names[k]} - {""}), default=corner)


def columns_of(frame: Frame, ways: Sequence[str]) -> list[int]:
    """All that the user chose, or else those with the plainest heading. A heading that is a facility's comes last."""
    names = set(frame.names)
    found = {k: c for k, c in enumerate(frame.columns) if c.field in ways and not frame.is_read(k)}
    ranks = {
        k: (c.parts[-1] in names, c.field != ways[0], bool(c.meaning.unit.unknown), c.meaning.rank)
        for k, c in found.items()
        if c.meaning and c.parts
    }
    best = [k for k in ranks if ranks[k] == min(ranks.values())]
    return [k for k in found if found[k].is_chosen] or (best[:1] if best and ranks[best[0]][0] else best)


def find_amounts(frame: Frame) -> None:
    for name, ways in WAYS.items():
        if (found := columns_of(frame, ways)) and (len(found) == 1 or frame.columns[found[0]].is_chosen):
            frame.fields[name] = found
    if "output" not in frame.fields and (room := frame.fields.get("capacity")):  # it too can be had from the load
        direct = [k for k in room if frame.columns[k].field == "capacity"] or columns_of(frame, ["capacity"])
        shares = [k for k in room if k not in direct] or columns_of(frame, WAYS["capacity"][1:])
        if direct and len(shares) == 1 and not _about(frame, "output", range(len(frame.columns))):
            frame.fields |= {"output": shares, "capacity": direct}
    if len({frame.columns[k].field for k in frame.fields.get("capacity", ())}) > 1:
        raise Question(f"{frame.called(*frame.fields['capacity'])} give the capacity in different ways. Choose one.")
    if missing := [name for name in WAYS if name not in frame.fields]:
        raise _which(frame, missing)


def _about(frame: Frame, name: str, columns: Sequence[int]) -> list[int]:
    return [k for k in columns if (meaning := frame.columns[k].meaning) and meaning.field == name]


def _are_parts(frame: Frame, columns: Sequence[int]) -> bool:
    return len(columns) > 1 and not are_versions(map(frame.numbers, columns))


def _which(frame: Frame, missing: list[str]) -> Question:
    name, names = missing[0], set(frame.names)
    free = [
        k
        for k, column in enumerate(frame.columns)
        if column.parts and column.parts[-1] not in names and not NO_AMOUNT.search(column.heading)
        if not (column.is_chosen or frame.is_read(k)) and frame.is_numeric(k)
    ]
    guesses, about = [*_guesses(frame, missing, free)], _about(frame, name, free)
    later = [own for own in missing[1:] if _are_parts(frame, _about(frame, own, free))]  # each gets a question
    answers = []
    for guess in guesses:
        ways = {guess[wanted]: _way(frame, wanted, guess) for wanted in missing if wanted not in later}
        when = listed(f"{frame.called(k)} is {IN_WORDS[way]}" for k, way in ways.items())
        answers.append(Answer(f"If {when}", {"columns": {frame.key(k): way for k, way in ways.items()}}))
    unit = frame.columns[guesses[0][name]].unit if guesses else None
    others = [k for wanted, k in guesses[0].items() if wanted != name] if guesses else []
    parts = [k for k in about or free if k not in others and (about or (unit and frame.columns[k].unit == unit))]
    if _are_parts(frame, parts) if about else parts[1:]:
        total = total_among({k: frame.numbers(k) for k in parts})
        sums = [frame.adding(name, parts)] + ([] if total is None else [frame.adding(name, [total])])
        is_likely = about or (unit and unit.currency)
        answers = [*sums[::-1], *answers] if is_likely else [*answers, *sums]
    other = Answer("To name the heading or its letter, or a sum such as B+C", {"columns": {"HEADING": name}})
    what = f"there is no {frame.header.across} {listed(missing)}. The headings found are {headings_of(frame.header)}."
    if len(about) > 1:
        what = f"{frame.called(*about)} could each be {IN_WORDS[name]}. Which is meant?"
    return Question(f"{frame.header.place}: {what}", *answers, other)


def _guesses(frame: Frame, missing: Sequence[str], free: Sequence[int]) -> Iterator[dict[str, int]]:
    """The likeliest columns for all four amounts, and those nearly as likely with another for the first that lacks one.

    They only order the answers: none is read unless the user says so.
    """
    fits = {(name, k): _fit(frame, name, k) for name in missing for k in free}
    likely = sorted(free, key=lambda k: -max(fits[name, k] for name in missing))[:MOST_CANDIDATES]
    known = {name: frame.fields[name][0] for name in WAYS if name not in missing}
    numbers = {k: abs(frame.numbers(k)) for k in (*likely, *known.values())}
    words = {k: set(words_of(frame.columns[k].heading)) for k in numbers}

    def score(guess: Mapping[str, int]) -> float:
        output, capacity = numbers[guess["output"]], numbers[guess["capacity"]]
        has_room = float(np.mean((output <= capacity) & (capacity <= 4 * output)))
        shared = sum(len(words[guess["fixed_cost"]] & words[guess[name]]) for name in WAYS if name != "fixed_cost")
        is_in_order = sorted(columns := [guess[name] for name in missing]) == columns
        return sum(fits[name, guess[name]] for name in missing) + 2 * has_room + 0.1 * shared + 0.3 * is_in_order

    guesses = [dict(zip(missing, columns, strict=True)) | known for columns in permutations(likely, len(missing))]
    ranked, seen = sorted(guesses, key=score, reverse=True), set[int]()
    for guess in ranked[:50]:
        if guess[missing[0]] not in seen and len(seen) < 4 and score(guess) > max(score(ranked[0]) - 0.7, UNFIT / 4):
            seen.add(guess[missing[0]])
            yield guess


def _fit(frame: Frame, name: str, k: int) -> float:
    """By the heading's words and unit. Failing those, the cost of a unit varies least, and a fixed cost is large."""
    meaning, unit, numbers = frame.columns[k].meaning, frame.columns[k].unit, abs(frame.numbers(k))
    sizes = np.log(numbers[numbers > 0])
    is_money, is_goods = bool(unit.currency), bool(unit.measure and not unit.currency)
    if (is_goods if name in MONEY else is_money) or not len(sizes):
        return UNFIT
    by_words = 0 if meaning is None else 3 if NUMBER_FROM.get(meaning.field) == name else -3
    by_unit = (is_money or is_goods) + bool(unit.per and name in MONEY) * (1 if name in FOR_EACH_UNIT else -1)
    by_numbers = {"variable_cost": 0.5 - min(sizes.std(), 1), "fixed_cost": min(sizes.mean() / 10, 1)}
    return float(by_words + by_unit + by_numbers.get(name, 0))


def _way(frame: Frame, name: str, guess: Mapping[str, int]) -> str:
    column, numbers, output = (
        frame.columns[guess[name]],
        abs(frame.numbers(guess[name])),
        frame.numbers(guess["output"]),
    )
    if column.meaning and column.meaning.field in WAYS[name][1:]:
        return column.meaning.field
    if name == "variable_cost" and not column.unit.per and is_in_step(numbers, output):
        return "total_variable_cost"
    is_a_share = "%" in column.heading or (np.nanmax(numbers) <= 1.5 < np.nanmax(output) and column.unit.scale == 1)
    return "utilisation" if name == "capacity" and is_a_share else name
