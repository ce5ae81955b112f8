"""Which rows of a table are facilities, and which are totals, notes, or not meant to count."""

import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import Row, Unsaved, as_code, as_text, folded
from frp.files.sheets.columns import Frame
from frp.files.sheets.headings import GONE, SUMMED, WAYS
from frp.files.sheets.notation import is_number, never_calculated
from frp.files.sheets.plausibility import rows_that_sum_to
from frp.problem.errors import InputError, listed, shown, unknown
from frp.problem.numbers import FloatArray
from frp.problem.reading import Answer, Question

TOTAL = re.compile(r"\**((grand|sub)?totals?|totale|sum|summe|gesamt|totaal|average|mean|合計|小計|総計|計|平均)[:.]?")
TOTALLING = re.compile(r"(?i)\b((sub-?)?totals?|sum|\w*summe|gesamt|average)\b|[合小総]計")
GROUPING = re.compile(r"(?i)\b(all|overall|combined|company|group|region|area|division|zone|cluster)\b")
REMARKS = re.compile(r"(?i)(notes?|remarks?|comments?|sources?):?")


def select(frame: Frame, answers: Answers, say: Notices) -> None:
    """Drop the rows that `--only` and `--leave-out` do."""
    gone, everyone = set[int](), set(range(len(frame.rows)))
    for key in (*answers.leave_out, *map("=".join, answers.only.items())):
        option = "--leave-out" if key in answers.leave_out else "--only"
        if found := next(filter(None, _rows_called(frame, key)), None):
            gone |= {*found} if key in answers.leave_out else everyone - {*found}
            if "=" not in key and as_code(key) not in map(as_code, frame.names):
                answers.in_full[key] = frame.places(found)
        else:
            answers.miss(key, option, unknown("row", key, dict.fromkeys(frame.names)), say)
    if gone:
        say.leave_out(f"{frame.places(sorted(gone))}, as the answers say")
    frame.gone = [as_text(frame.rows[i].at(frame.name)) for i in gone]
    frame.rows = [frame.rows[i] for i in sorted(everyone - gone)]


def _rows_called(frame: Frame, key: str) -> Iterator[list[int]]:
    """By the name, by a value as in "Status=Sold", or by the place as in "row 7", "7" or "row 7 (Leeds)"."""
    heading, _, value = key.rpartition("=")
    yield [i for i, name in enumerate(frame.names) if name == key]
    for k, wanted in [(frame.name, key), *((k, value) for k in frame.find(heading))]:
        yield [i for i, cell in enumerate(frame.cells(k)) if as_code(cell) == as_code(wanted)]
    forms = ((row.place, row.place.split()[1], frame.places([i])) for i, row in enumerate(frame.rows))
    yield [i for i, own in enumerate(forms) if folded(key) in map(folded, own)]


def take_notes(frame: Frame, rated: Collection[str]) -> list[Row]:
    """Drop the rows that are only text, and return them. A row with a column of rates is a facility in any case."""
    amounts = [k for name in WAYS for k in frame.fields[name]]
    kept, notes, last = list[Row](), [], frame.header.number
    for row, name in zip(frame.rows, frame.names, strict=True):
        is_bare = name not in rated and all(row.own(k) == "" for k in (*amounts, *frame.fields["transfer"]))
        is_apart = row.number > last + 1 and not row.places
        is_text = rated or is_apart or name[:1] in "#*※" or len(name.split()) > 3 or row.at(amounts[0]) != ""
        is_remarks = REMARKS.fullmatch(name) and not any(is_number(row.at(k)) for k in amounts)
        is_an_aside = rated and name not in rated and is_apart and len(row.texts) == 2  # Budget, 4544
        is_the_header = all(as_text(row.at(k)) in frame.columns[k].parts for k in amounts)  # as on each printed page
        if is_remarks or is_an_aside or is_the_header or (is_bare and is_text and (name or row.at(frame.name) == "")):
            notes.append(row)
        else:
            kept.append(row)
            last = row.number
    frame.rows = kept
    return notes


def drop_totals(frame: Frame, rated: Collection[str], say: Notices) -> None:
    """A sum of other rows is dropped if something else shows it to be a total too. Otherwise it is asked about."""
    amounts, names = _summable(frame), frame.names
    plain = [i for i in range(len(names)) if np.isfinite(amounts[i]).any()]
    dropped, doubted = set(), dict[int, list[int]]()
    for i in sorted(range(len(names)), key=lambda i: np.nansum(amounts[i])):  # subtotals first
        if (name := names[i]) in rated or say.is_confirmed(f"{name}: a total"):
            continue
        others = [other for other in plain if other != i]
        parts = [others[j] for j in rows_that_sum_to(amounts[i], amounts[others], int(np.searchsorted(others, i)))]
        is_suspect = rated or all(frame.rows[i].at(k) == "" for k in frame.fields["variable_cost"])
        is_named_so = TOTAL.fullmatch(folded(name)) or TOTALLING.search(name)
        if (is_suspect and is_named_so) or (parts and (is_suspect or not name or is_named_so or GROUPING.search(name))):
            say.leave_out(f"{frame.places([i])}, a total" + f" of {listed((names[j] for j in parts), 3)}" * bool(parts))
            dropped.add(i)
        elif parts or is_named_so:
            doubted[i] = parts
        plain = others if parts or is_named_so else plain
    if rows := sorted(doubted):
        sums = {i: f"the sum of {listed((names[j] for j in doubted[i]), 5)}" for i in rows if doubted[i]}
        signs = "; ".join(f"{frame.places([i])} is {sums.get(i, 'named like a total')}" for i in rows[:20])
        covers_all = len(plain) > 2 and {*plain} == {j for parts in doubted.values() for j in parts}
        say.ask(
            [f"{names[i]}: a total" for i in rows],
            f"{signs}. A total that is read as a facility counts its parts twice.",
            frame.leaving_out(rows),
            stops=covers_all or any(TOTAL.fullmatch(folded(names[i])) for i in rows),
        )
    frame.rows = [row for i, row in enumerate(frame.rows) if i not in dropped]


def _summable(frame: Frame) -> FloatArray:
    """The fixed cost, the output and the capacity, each but for its unit."""
    found = {frame.columns[k].field: abs(frame.numbers(k)) for name in WAYS for k in frame.fields[name][:1]}
    load = found.pop("utilisation", None)
    if load is not None:
        found = {"output": found.get("capacity", load) * load, "capacity": found.get("output", load) / load} | found
    if "unit_fixed_cost" in found and "output" in found:
        found["fixed_cost"] = found["unit_fixed_cost"] * found["output"]
    return np.array([np.where(np.isfinite(found[name]), found[name], np.nan) for name in SUMMED if name in found]).T


def check_facilities(frame: Frame) -> None:
    """Each row has some amount of goods, and a name of its own."""
    if not frame.rows:
        raise InputError(f"there is no facility below the header in {frame.header.place}.")
    goods = zip(*map(frame.cells, [*frame.fields["output"], *frame.fields["capacity"]]), strict=True)
    if empty := [i for i, cells in enumerate(goods) if not any(is_number(c) or isinstance(c, Unsaved) for c in cells)]:
        text = f"{frame.places(empty)}: there is no number for the output or the capacity. A facility needs both."
        raise Question(text, frame.leaving_out(empty))
    output = np.nansum([frame.numbers(k) for k in frame.fields["output"]], axis=0)
    if negative := np.flatnonzero(output < 0).tolist():  # as are the eliminations between a group's firms
        text = f"{frame.place(negative[0], frame.fields['output'][0])}: {output[negative[0]]:g} is negative."
        raise Question(text, frame.leaving_out(negative))
    firsts: dict[str, int] = {}
    for i, name in enumerate(frame.names):
        if isinstance(frame.rows[i].at(frame.name), Unsaved):
            raise never_calculated(frame.place(i, frame.name))
        if (first := firsts.setdefault(name, i)) != i or not name:
            cause = f"{shown(name)} is also the name in {frame.rows[first].place}" if name else "the name is missing"
            answers = [*one_of_each(frame, frame.names), *_other_names(frame)]
            twins = [frame.leaving_out([j], f"If {frame.rows[j].place} doesn't count") for j in {i: 0, first: 0}]
            raise Question(f"{frame.place(i, frame.name)}: {cause}.", *(answers or twins))


def _other_names(frame: Frame) -> list[Answer]:
    columns = [k for k in range(min(len(frame.columns), 20)) if not frame.is_read(k)]
    unique = [k for k in columns if len({*frame.cells(k)} - {""}) == len(frame.rows)]
    worded = [k for k in unique if not frame.is_numeric(k) or frame.columns[k].field == "name"]
    pairs = [k for k in columns if len({*zip(frame.names, frame.cells(k), strict=True)}) == len(frame.rows)]
    return [frame.answer(f"If {frame.called(k)} names the facilities", "name", k) for k in worded[:2]] or [
        frame.answer("If each row is a facility of its own", "name", frame.name, k) for k in pairs[:1]
    ]


def one_of_each(frame: Frame, keys: Sequence[object]) -> list[Answer]:
    """Where a column, such as Year, tells apart the rows that have the same key."""
    for k in range(min(len(frame.columns), 20)):
        texts = [*map(as_text, frame.cells(k))]
        has_nearly_all = len({*keys}) * len({*texts}) <= 1.2 * len(keys)
        if has_nearly_all and len({*zip(keys, texts, strict=True)}) == len(keys):
            values = [*dict.fromkeys(texts)][:12]
            return [Answer(f"To read the rows for {shown(value)}", {"only": {frame.key(k): value}}) for value in values]
    return []


def doubt_the_marks(frame: Frame, say: Notices) -> None:
    """What is hidden, struck out or merged is read, since the format says what it holds but not what was meant."""
    used, names = [k for name in ("name", *WAYS) for k in frame.fields[name]], frame.names
    summed = [k for k in used if frame.columns[k].field in SUMMED]
    signs = {
        "hidden or filtered away": [all(map(row.is_hidden, used)) for row in frame.rows],
        "struck out": [any(row.position(k) in row.marks.struck for k in used) for row in frame.rows],
        "named as if it didn't count": [bool(GONE.search(name)) for name in names],
        "merged with another, whose whole amount it gets": [
            any(r.own(k) != r.at(k) for k in summed) for r in frame.rows
        ],
    }
    for what, marks in signs.items():
        subjects = {i: f"{names[i]}: {what.split()[0]}" for i in np.flatnonzero(marks).tolist()}
        if rows := [i for i in subjects if not say.is_confirmed(subjects[i])]:
            text = f"{frame.places(rows)} is {what}. It is read like the other facilities."
            say.ask([subjects[i] for i in rows], text, frame.leaving_out(rows))
    if hidden := [k for k in (*used, *frame.fields["transfer"]) if all(row.is_hidden(k) for row in frame.rows)]:
        say(f"hidden, but read: {frame.called(*hidden)}.")
