"""A list with a row for each facility and measure, as a database exports it, turned into a row for each facility."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice, permutations

from frp.files.raw.notices import Notices
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import Row, as_text, folded
from frp.files.sheets.columns import IGNORED, Frame, plain_frame
from frp.files.sheets.facility_rows import TOTAL, one_of_each, select
from frp.files.sheets.headings import WAYS, topic_of
from frp.files.sheets.table import Table, name_the_rest
from frp.files.sheets.units import Unit, unit_in
from frp.problem.errors import shown
from frp.problem.instance import MAX_FACILITIES
from frp.problem.reading import Question

WIDEST, MOST_MEASURES = 12, 50


def as_a_table(table: Table, answers: Answers, say: Notices) -> tuple[Frame, list[Row]] | None:
    """With its titles and notes. None if it is no such list."""
    top = table.page.top
    start = next((k for k, row in enumerate(top) if len(row.texts) > 2), None)
    if start is None or len(top[start].texts) > WIDEST or (table.likeness >= len(WAYS) and not table.header.is_turned):
        return None
    header, *rows = islice(table.page.rows(), start, MOST_MEASURES * MAX_FACILITIES)
    notes = {row.number for row in rows if len(row.texts) < 2 or TOTAL.fullmatch(folded(row.texts[0]))}
    frame = plain_frame(header, [row for row in rows if row.number not in notes])
    if not (keys := _names_and_measures(frame)):
        return None
    frame.name, measure = keys
    of_facilities = [k for k in range(len(frame.columns)) if k != frame.name and _is_of_the_facility(frame, k)]
    on_the_list = {key: to for key, to in answers.columns.items() if {*frame.find(key)} - {*of_facilities}}
    frame.choose(replace(answers, columns=on_the_list), say)
    select(frame, answers, say)
    pairs = list(zip(frame.names, map(as_text, frame.cells(measure)), strict=True))
    for (name, what), count in (most for most in Counter(pairs).most_common(1) if most[1] > 1):
        raise Question(f"{shown(name)} has {count} rows for {shown(what)}.", *one_of_each(frame, pairs))
    rest = [k for k, column in enumerate(frame.columns) if k not in (*keys, *of_facilities) and column.field != IGNORED]
    value, units = _values(frame, rest), [k for k in rest if _holds_units(frame, k)]
    name_the_rest(header, frame.rows, {*range(len(frame.columns))} - {*rest} | {value, *units}, say)
    table_of = _gathered(frame, dict(zip(pairs, frame.rows, strict=True)), [frame.name, *of_facilities], measure, value)
    table_of.gone = frame.gone
    table_of.units = {row.position(value): " ".join(as_text(row.at(k)) for k in units) for row in frame.rows}
    table_of.choose(replace(answers, columns={k: v for k, v in answers.columns.items() if k not in on_the_list}), say)
    return table_of, top[:start] + [row for row in rows if row.number in notes]


def _is_of_the_facility(frame: Frame, k: int) -> bool:
    """As its country or its status is."""
    return len({*zip(frame.names, frame.cells(k), strict=True)}) == len({*frame.names})


def _gathered(frame: Frame, rows: Mapping[tuple[str, str], Row], kept: list[int], measure: int, value: int) -> Frame:
    def row_of(cells: list[tuple[Row, int]]) -> Row:
        places = [row.position(k) for row, k in cells]
        return Row(min(places)[0], [row.at(k) for row, k in cells], frame.header.marks, places=places)

    facilities, measures = ({pair[side]: row for pair, row in rows.items()} for side in (0, 1))
    header = row_of([*((frame.header, k) for k in kept), *((row, measure) for row in measures.values())])
    blanks = {name: row._replace(cells=[]) for name, row in facilities.items()}
    found = (
        row_of([*((own, k) for k in kept), *((rows.get((name, what), blanks[name]), value) for what in measures)])
        for name, own in facilities.items()
    )
    return plain_frame(header, [*found])


def _names_and_measures(frame: Frame) -> tuple[int, int] | None:
    """Two columns whose values repeat against each other. The measures have our words, or else come second."""
    texts = {k: [*map(as_text, frame.cells(k))] for k in range(len(frame.columns))}
    counts = {k: len({*own}) for k, own in texts.items() if all(own) and 1 < len({*own}) <= len(own) / 2}
    topics = {k: len({topic.field for topic in map(topic_of, {*texts[k]}) if topic}) for k in counts}
    numeric = [k for k in texts if frame.is_numeric(k) and len({*texts[k]}) > len(WAYS)]
    ranks = {
        (name, measure): (topics[measure], frame.columns[name].field == "name", counts[name] * counts[measure], -name)
        for name, measure in permutations(counts, 2)
        if len(WAYS) <= counts[measure] <= MOST_MEASURES and not frame.is_numeric(measure)
        if frame.columns[measure].field != "name" and sum(k != name for k in numeric) < len(WAYS)
        if len({*zip(texts[name], texts[measure], strict=True)}) >= 0.8 * counts[name] * counts[measure]
    }
    return max(ranks, key=ranks.__getitem__, default=None)


def _values(frame: Frame, columns: list[int]) -> int:
    chosen = [k for k in columns if frame.columns[k].field == "value"]
    if len(found := chosen or [k for k in columns if frame.is_numeric(k) and len({*frame.cells(k)}) > 1]) == 1:
        return found[0]
    text = f"{frame.header.place}: this list needs one column of values, and has {frame.called(*found) or 'none'}."
    raise Question(text, *(frame.answer(f"To read {frame.called(k)}", "value", k) for k in found))


def _holds_units(frame: Frame, k: int) -> bool:
    units = (unit_in(cell) for cell in {*frame.cells(k)} if isinstance(cell, str))
    return not frame.is_numeric(k) and any(unit != Unit() and not unit.unknown for unit in units)
