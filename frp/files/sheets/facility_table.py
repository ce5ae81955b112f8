"""The table with a row for each facility. This sees that none of its cells is passed over in silence."""

from itertools import islice
from typing import Any

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets import facility_rows, leftovers, long_list
from frp.files.sheets.additions import additions_in, find_additions
from frp.files.sheets.amounts import Amounts, amounts_in
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import Page
from frp.files.sheets.columns import IGNORED
from frp.files.sheets.doubts import doubt_the_numbers
from frp.files.sheets.fields import columns_of, find_amounts, name_column
from frp.files.sheets.header import frame_of
from frp.files.sheets.headings import BUDGETS, RULES
from frp.files.sheets.notation import Notation
from frp.files.sheets.rate_table import grid_of, split_below
from frp.files.sheets.rates import NONE, Grid, is_about_rates, rate_columns, shares_of
from frp.files.sheets.rule_columns import musts
from frp.files.sheets.squares import columns_of_moves, kind_of
from frp.files.sheets.table import Table, name_the_rest, span
from frp.problem.errors import InputError, listed
from frp.problem.instance import COLUMNS, MAX_FACILITIES
from frp.problem.numbers import FloatArray
from frp.problem.reading import Question
from frp.problem.rules import Rules

SPARE_ROWS, MOST_OFFERED = 500, 40
OPTIONAL = (*RULES, "budget_ratio", "currency", "unit")


class Facilities:
    def __init__(self, table: Table, answers: Answers, say: Notices) -> None:
        self.answers, self.say, self.notation = answers, say, Notation(table.page.delimiter, answers.decimal)
        self.below: Page | None = None
        if gathered := long_list.as_a_table(table, answers, say):
            frame, self.titles = gathered
        else:
            rows = list(islice(rest := table.rows(), MAX_FACILITIES + SPARE_ROWS))
            frame, self.titles = frame_of(table.header, table.above, rows)
            frame.choose(answers, say)
            frame.name = name_column(frame)
            frame.rows, self.below = split_below(table, frame, answers)
            if not self.below and next(rest, None):
                raise InputError(f"there are more than {MAX_FACILITIES:,} facilities, which is the limit.")
            facility_rows.select(frame, answers, say)
        self.frame = frame
        say.columns.extend(frame.key(k) for k, column in enumerate(frame.columns[:MOST_OFFERED]) if column.parts)
        frame.fields = {
            own: [k for k, c in enumerate(frame.columns) if c.is_chosen and c.field == own] for own in ("name", IGNORED)
        }
        frame.fields["name"] = frame.fields["name"] or [frame.name]
        find_amounts(frame)
        self.squares = columns_of_moves(frame)
        frame.fields |= {kind: [*columns.values()] for kind, (columns, _) in self.squares.items()}
        self._find_rates()
        self.titles += facility_rows.take_notes(frame, self.rates)
        facility_rows.drop_totals(frame, self.rates, say)
        facility_rows.check_facilities(frame)
        if unrated := [i for i, name in enumerate(frame.names) if self.rates and name not in self.rates]:
            across, spare = frame.header.across, frame.called(*frame.spare()) or "none"
            text = f"{frame.places(unrated)}: this facility has no {across} of rates. Unused {across}s: {spare}."
            raise Question(text, frame.leaving_out(unrated), NONE)
        for name in (*OPTIONAL, "budget"):  # a budget is one value, in one row or in all
            found = [k for k in columns_of(frame, [name]) if name not in BUDGETS or len({*frame.cells(k)} - {""}) == 1]
            frame.fields[name] = found[:1] if name in BUDGETS else found
        find_additions(frame, answers)
        leftovers.adopt_units(frame, self.titles)

    def _find_rates(self) -> None:
        """The columns of facilities that are left out are rates too, and go with them."""
        frame = self.frame
        taken = {k for k, column in enumerate(frame.columns) if frame.is_read(k) or column.is_chosen}
        names = dict.fromkeys(filter(None, [*frame.names, *frame.gone]))
        self.rates, self._labels = rate_columns(frame.header, [column.parts for column in frame.columns], names, taken)
        frame.fields["transfer"] = [*self.rates.values()]
        if "none" in self.answers.rates:
            self.rates = {}
        elif self.rates and self.below and not kind_of(text for row in self.below.top[:2] for text in row.texts[:1]):
            raise Question(f"{self.below.top[0].place}: a second table of rates begins here. Keep one.")

    def grid(self, kind: str) -> Grid:
        """Of the freight or the distances in its own columns."""
        frame, (columns, label) = self.frame, self.squares[kind]
        if lacking := [name for name in frame.names if name not in columns]:
            raise InputError(f"there is no {frame.header.across} for the {kind} to {listed(lacking)}.")
        grid = grid_of(frame.header, frame.name, frame.rows, [columns[name] for name in frame.names])
        return grid._replace(above=[label], is_turned=None)

    def arguments(self, shares: FloatArray | None) -> tuple[dict[str, Any], Amounts]:
        """For `Instance`. `shares` are those of a table apart."""
        frame, say, titles = self.frame, self.say, self.titles
        if self.rates:
            labels = [*self._labels, *filter(is_about_rates, (" ".join(row.texts) for row in titles))]
            titles = [row for row in titles if " ".join(row.texts) not in labels]
            grid = grid_of(frame.header, frame.name, frame.rows, [self.rates[name] for name in frame.names])
            shares = shares_of(grid._replace(above=labels), self.notation, self.answers.rates, say)
        name_the_rest(frame.header, frame.rows, {k for columns in frame.fields.values() for k in columns}, say)
        amounts = amounts_in(frame, titles, self.notation, self.answers, say)
        found: dict[str, Any] = {name: own if name in COLUMNS else own[0] for name, own in amounts.values.items()}
        for name, k in [(own, k) for own in ("name", *OPTIONAL) for k in frame.fields[own]]:
            say.source(name, span(frame.rows, k, k), frame.columns[k].heading)
            if name == "budget_ratio":
                i = next(i for i, cell in enumerate(frame.cells(k)) if cell != "")
                found[name] = self.notation.ratio(frame.rows[i].at(k), frame.place(i, k))
            if name != "name" and (own := frame.columns[k].meaning) and own.unit.unknown and own.rank >= 0:
                text = f"{frame.called(k)} is read as {name}, but the rest of that heading is not understood."
                say.ask("", text, frame.answer("If that is right", name, k), frame.answer("If not", IGNORED, k))
        found |= additions_in(frame, amounts, self.notation, self.answers, say)
        facility_rows.doubt_the_marks(frame, say)
        leftovers.doubt_the_columns(frame, amounts.values, shares, say)
        leftovers.doubt_the_notes(frame, amounts.unused_titles, say)
        doubt_the_numbers(frame, amounts, say)
        forbidden = np.zeros((len(frame.rows),) * 2, bool) if shares is None else np.isnan(shares)
        found |= {"names": frame.names, "allowed": Rules(*musts(frame), forbidden)}
        return found | ({} if shares is None else {"transfer": np.nan_to_num(shares)}), amounts
