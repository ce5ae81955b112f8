"""The columns, titles and notes that are not read. Each is a remark, or a question if it could change the plan."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets.cells import Row, as_text, folded, quoted
from frp.files.sheets.columns import IGNORED, STATED, Frame
from frp.files.sheets.headings import GONE, IN_WORDS, MONEY, NO_AMOUNT, NUMBER_FROM, WAYS
from frp.files.sheets.notation import reading_of
from frp.files.sheets.plausibility import are_versions, is_near, total_among
from frp.files.sheets.rule_columns import NO, YES, holds_rules
from frp.files.sheets.table import name_the_rows
from frp.files.sheets.units import CURRENCIES, PART_OF_A_YEAR, SCALES, Unit, unit_in, words_of
from frp.problem.errors import listed, shown
from frp.problem.numbers import FloatArray
from frp.problem.reading import Answer

DESCRIPTIVE = re.compile(
    r"(?i)countr|region|city|town|address|manager|director|contact|owner|note|remark|comment|descri|product|source"
    r"|division|business|segment|entity|company|technolog|\b(land|pays|país|ort|bemerkung)\b|備考"
)
A_COST = re.compile(r"(?i)cost|expens|overhead|kosten|coût|costo|coste|費")
A_FIGURE = re.compile(
    r"(?i)%|\b(usage|used|load|share|margin|yield|oee|uptime|scrap|rate|ratio|factor|score|risk|quality)s?\b"
    r"|reliabil|utili[sz]|efficien|availab"
)
"""The heading of a column that has numbers from 0 to 1, and is no facility's."""


def adopt_units(frame: Frame, titles: Sequence[Row]) -> None:
    """A column of currencies or of measures is read as such, where nothing else gives one."""
    texts = [frame.columns[k].heading for name in WAYS for k in frame.fields[name]]
    texts += [reading_of(frame.rows[0].at(frame.fields[name][0])).unit for name in WAYS]
    goods = [frame.columns[k].unit for k in (*frame.fields["output"], *frame.fields["capacity"])]
    is_said = {
        "currency": any(unit_in(text).currency for text in (*texts, *(" ".join(row.texts) for row in titles))),
        "unit": any(unit.measure for unit in goods),
    }
    for k in frame.spare():
        if not is_said.get(kind := _kind_of_units(frame, k), True):
            frame.fields[kind].append(k)


def _kind_of_units(frame: Frame, k: int) -> str:
    """Single letters, such as the sizes M and L, are no units."""
    texts, heading = set() if frame.is_numeric(k) else {*map(as_text, frame.cells(k))} - {""}, frame.columns[k].heading
    known = [unit for unit in map(unit_in, texts) if not unit.unknown]
    if texts and (2 * sum(bool(u.currency) for u in known) >= len(texts) or re.search(r"(?i)currenc|\bccy", heading)):
        return "currency"
    is_unit = 2 * sum(bool(unit.measure) for unit in known) >= len(texts) and any(
        t[1:] or texts == {"t"} for t in texts
    )
    return "unit" if texts and (is_unit or re.search(r"(?i)\buom|unit of", heading)) else ""


def doubt_the_columns(frame: Frame, values: Mapping[str, list[float]], shares: FloatArray | None, say: Notices) -> None:
    parts: dict[str, list[int]] = {}
    for k in frame.spare():
        heading, cells = frame.columns[k].heading, frame.cells(k)
        place = f"{frame.header.across} {frame.header.letter(k)} ({quoted(heading)})"
        ignoring, words = frame.answer("If it doesn't matter", IGNORED, k), {*map(folded, cells)}
        rules = [
            frame.answer(f"If yes means must {r}", f"must_{r}".replace(" ", "_"), k) for r in ("stay open", "close")
        ]
        is_a_flag = words <= YES | NO and bool(words & YES)
        if holds_rules(cells):
            say.ask("", f"{place} seems to hold rules.", frame.answer("To use them", "must", k), ignoring, stops=True)
        elif re.search(r"(?i)\b(must|cannot)\b", heading) and re.search(r"(?i)open|clos|shut|keep|stay", heading):
            say.ask("", f"{place} may be a rule.", *rules, ignoring, stops=True)
        elif {k - 1, k + 1} & {*frame.fields["transfer"]} and _holds_rates(heading, frame.numbers(k), shares):
            say.ask(
                "", f"{place} holds rates, but no facility has that name. Is the file cut off?", ignoring, stops=True
            )
        elif frame.is_numeric(k) and not is_a_flag:
            parts.setdefault(_part_of(frame, k, values), []).append(k)
        elif (kind := _kind_of_units(frame, k)) and len(words - {""}) > 1:
            text = f"{place} has a different {kind} for some rows, but the headings give one for all."
            say.ask("", text, frame.answer(f"If each row is in its own {kind}", kind, k), ignoring)
        elif apart := _set_apart(frame, k):
            found = "; ".join(f"{shown(value) if value else 'nothing'} for {names}" for value, names in apart.items())
            leaving = [Answer(f"To leave out {apart[x]}", {"leave_out": [f"{frame.key(k)}={x}"]}) for x in apart]
            text = f"{place} is not read, but sets some rows apart: {found}."
            say.ask("", text, *leaving, *(rules if is_a_flag else ()), ignoring)
    for name in (name for name in WAYS if name in parts):
        _doubt_the_parts(frame, name, parts[name], say)


def _holds_rates(heading: str, values: FloatArray, shares: FloatArray | None) -> bool:
    known = values[np.isfinite(values)]
    if shares is None or A_FIGURE.search(heading) or len(known) < max(len(values) - 1, 1):
        return False
    is_a_flag = {*known} == {0, 1} and not (shares == 0).any()
    return bool(not is_a_flag and 0 <= known.min() <= known.max() <= 1 and np.median(known) >= np.nanmin(shares) - 0.15)


def _set_apart(frame: Frame, k: int) -> dict[str, str]:
    """The values that differ from half or more, with their rows. Under Country or Notes, only "sold" or the like."""
    texts = [" ".join(as_text(cell).split()) for cell in frame.cells(k)]
    (usual, count), *others = Counter(texts).most_common()
    is_descriptive = DESCRIPTIVE.search(frame.columns[k].heading) or all(re.fullmatch("[A-Z]{2}", t) for t in texts)
    is_status = count >= max(len(texts) / 2, 2) and len(others) < 4 and not is_descriptive and not GONE.search(usual)
    odd = [text for text in dict.fromkeys(texts) if others and (GONE.search(text) or (is_status and text != usual))]
    return {value: listed((n for n, t in zip(frame.names, texts, strict=True) if t == value), 5) for value in odd[:5]}


def _part_of(frame: Frame, k: int, values: Mapping[str, list[float]]) -> str:
    """The amount that a column of numbers may be more of, or another version of. None if the amounts explain it."""
    column, own = frame.columns[k], abs(frame.numbers(k))
    fixed, each, output, capacity = (np.array(values[name]) for name in WAYS)
    cost, load = fixed + each * output, output / capacity
    derived = [cost, cost - fixed, cost / output, fixed / output, capacity - output, load, 1 - load]
    for known in (fixed, each, output, capacity, *derived):
        scaled = own * 10 ** np.round(np.log10(np.nansum(known[own >= 0]) / np.nansum(own)))
        if is_near(scaled, known) or (known is load and (abs(scaled - load) < 0.01).all()):  # in whole percent
            return ""
    if NO_AMOUNT.search(column.heading) or column.field == "budget":
        return ""
    if column.meaning and column.meaning.field in NUMBER_FROM:
        return NUMBER_FROM[column.meaning.field]
    if column.unit.currency or A_COST.search(column.heading):
        return "variable_cost" if column.unit.per else "fixed_cost"
    for name in (
        ("fixed_cost", "variable_cost") if column.unit == Unit() and not A_FIGURE.search(column.heading) else ()
    ):
        read = frame.fields[name][0]  # where no heading has a unit, money shows by its size alone
        if (
            not frame.columns[read].unit.currency
            and 0.1 < np.nansum(own) / abs(np.nansum(frame.numbers(read)) or 1) < 10
        ):
            return name
    return ""


def _doubt_the_parts(frame: Frame, name: str, columns: list[int], say: Notices) -> None:
    """Not if some of them add up to the column that is read, or if the user has chosen among versions."""
    read, way = frame.fields[name], frame.columns[frame.fields[name][0]].field
    numbers = {k: frame.numbers(k) for k in (*read, *columns)}
    topics = {k: m.field for k in columns if (m := frame.columns[k].meaning) and m.field in NUMBER_FROM}
    like = [k for k in topics if topics[k] == way]
    versions = [k for k in topics if k not in like or are_versions(numbers[j] for j in (read[0], *like))]
    runs = (columns[first:end] for end in range(min(len(columns), 12) + 1) for first in range(end - 1))
    if any(is_near(*(np.nansum([numbers[k] for k in ks], axis=0) for ks in (run, read))) for run in runs):
        return
    if frame.columns[read[0]].is_chosen and versions == columns and {*topics.values()} == {way}:
        return
    more, total = [k for k in columns if k not in versions], total_among(numbers)
    sums = [[*read, *more], *([*read, k] for k in more[:4] if more[1:])] if more else []
    if total is not None:
        sums.insert(0 if "total" in frame.columns[total].heading.lower() or total in topics else 1, [total])
    answers = [frame.adding(way, sorted(parts)) for parts in sums] + [frame.adding(topics[k], [k]) for k in versions]
    what = "more of the same money" if more and name in MONEY else "other figures for it"
    text = f"{IN_WORDS[name]} is read from {frame.called(*read)}, but {frame.called(*columns)} may hold {what}."
    say.ask("", text, *answers, frame.answer("If it is right as it was read", IGNORED, *columns))


def doubt_the_notes(frame: Frame, rows: Sequence[Row], say: Notices) -> None:
    """A title that gives a scale or a part of the year, or a note that gives one facility a currency or an end."""
    marks, names = frame.header.marks, [name for name in frame.names if len(name) > 2]
    comments = {f"the comment on {cell}": text for cell, text in marks.comments.items()}
    is_answered = any(column.meaning and column.meaning.rank == STATED for column in frame.columns)
    for place, text in ({row.place: " ".join(row.texts) for row in rows} | comments).items():
        words = set(words_of(text))
        has_money, is_of_one = bool(words & CURRENCIES.keys()), place in comments or any(n in text for n in names)
        has_scale = any(w in SCALES or re.fullmatch("10{3,}", w) for w in (words if has_money else words - {"m", "k"}))
        is_partial = any(PART_OF_A_YEAR.fullmatch(word) and word[0] not in "qh" for word in words)
        if ((has_scale or is_partial) and not is_answered) or (is_of_one and (has_money or GONE.search(text))):
            answer = Answer("To give a column its unit", {"columns": {"HEADING": "FIELD (UNIT)"}})
            question = f"{place}, {quoted(text)}, may change what the numbers mean, and is not applied."
            say.ask(" ".join(text.split())[:40].strip(), question, answer)
    name_the_rows(rows, say)
    for place, text in comments.items():
        say.leave_out(f"{place} ({shown(text.strip())})")
    if marks.has_only_zero_results:
        say.ask("zero results", "every formula has the value 0, so perhaps none was calculated. Recalculate, and save.")
