"""An instance from a spreadsheet. This finds the facilities' table, and that of the rates."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from frp.files.raw.notices import Notices
from frp.files.sheets import plan_table
from frp.files.sheets.additions import groups_of_facilities
from frp.files.sheets.amounts import Amounts
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import Page, folded
from frp.files.sheets.columns import likeness_with
from frp.files.sheets.corrections import corrected
from frp.files.sheets.facility_table import Facilities
from frp.files.sheets.headings import REQUIRED
from frp.files.sheets.notation import rough
from frp.files.sheets.rate_table import RateTables
from frp.files.sheets.rates import Grid
from frp.files.sheets.squares import KINDS, square_of
from frp.files.sheets.table import Table, best_table, name_the_sheets, named_among, page_named, table_on
from frp.files.sheets.units import spelled
from frp.problem.counts import Groups
from frp.problem.errors import InputError, NotAnInstance, listed, located, shown, unknown
from frp.problem.instance import COLUMNS
from frp.problem.numbers import FloatArray
from frp.problem.reading import Answer, Question

BESIDE_A_RESULT = {("Summary", "Instance"), ("Reading", "As read"), ("Notices", "Notice"), ("Decisions", "Budget")}
"""Sheets that we write, with their first cells. They could pass for a table of facilities."""


class Found(NamedTuple):
    arguments: dict[str, Any]
    """For `Instance`, without what the file doesn't have."""
    has_every_rate: bool
    cost_unit: str = ""
    output_unit: str = ""
    headings: Sequence[str] = ()
    groups: Groups = MappingProxyType({})
    price: tuple[float, str] = (1.0, "")
    """The factor and the unit of the table's cost of a unit."""


def instance_in(pages: Sequence[Page], answers: Answers, say: Notices) -> Found:
    pages, sheets = corrected(pages, answers.cells, say), []
    for title in answers.sheet:
        if title in answers.saved and folded(title) not in (folded(page.title) for page in pages):
            answers.miss(title, "--sheet", unknown("sheet", title, []), say)
            break
        sheets.append(title)
    candidates = [page for page in pages if not (page.top and (page.title, page.top[0].at(0)) in BESIDE_A_RESULT)]
    table = best_table(candidates or pages, likeness_with(answers.columns), say, sheets[0] if sheets else None)
    if table.likeness < len(REQUIRED) and plan_table.is_a_result(table):
        raise NotAnInstance("this is a plan or another result, not an instance.")
    with located(table.name):
        facilities = Facilities(table, answers, say.on(table.name))
    finder = RateTables(facilities.frame.names, facilities.frame.gone, answers)
    others = _tables_of_moves(pages, table, facilities.below, finder)
    is_wanted = not facilities.rates and "none" not in answers.rates
    apart = _rate_table(pages, table, others, finder, sheets, say) if is_wanted else None
    shares = finder.shares(apart, facilities.notation, say.on(apart.name)) if apart else None
    with located(table.name):
        arguments, amounts = facilities.arguments(shares)
    used = {table.page.title, apart.page.title if apart else ""}
    for kind in ["distance"] if "no-freight" in answers.rates else KINDS:
        sources = [own for own in others.values() if own and kind in finder.kinds(own)]
        sources += [table] * (kind in facilities.squares)
        if (values := _square(kind, sources, facilities, finder, amounts, say)) is not None:
            rules = arguments["allowed"]
            arguments[kind] = np.nan_to_num(values)
            arguments["allowed"] = rules._replace(forbidden=rules.forbidden | np.isnan(values))
            used.add(sources[0].page.title)
    name_the_sheets(pages, used, say)
    if len(pages) > 1 and (apart or any(page.top for page in pages if page is not table.page)):
        say(f"the facilities are from {table.name}" + (f", and the rates from {apart.name}." if apart else "."))
    for page in pages if not sheets else ():
        if page.trouble and not page.is_hidden and not page.top:
            text = f"sheet {shown(page.title)} can't be read, so it may be the one that is meant: {page.trouble}"
            say.ask("", text, Answer(f"If {table.name} is", {"sheet": [table.page.title]}))
    has_every_rate = bool(facilities.rates or (apart and not finder.leaves_moves_out(apart)))
    headings = [text for text in table.header.texts if text not in {*finder.names, *facilities.frame.gone}]
    price = amounts.usual.get("variable_cost")
    each = (float(amounts.conversion.factors[price]), spelled(price.unit).removeprefix("x")) if price else (1.0, "")
    groups = groups_of_facilities(facilities.frame)
    units = amounts.conversion
    return Found(arguments, has_every_rate, units.cost_unit, units.output_unit, headings, groups, each)


def _square(
    kind: str, sources: list[Table], facilities: Facilities, finder: RateTables, amounts: Amounts, say: Notices
) -> FloatArray | None:
    """The freight or the distances."""

    def grid() -> Grid:
        if sources[1:]:
            raise InputError(
                f"{listed(own.name or 'this table' for own in sources)} each have a {kind}. Hide all but one."
            )
        return facilities.grid(kind) if kind in facilities.squares else finder.grid(sources[0], kind, say)[0]

    if not sources:
        return None
    say = say.on(None if sources[1:] else sources[0].name)
    return square_of(kind, grid, facilities.frame, amounts, facilities.notation, finder.answers, say)


def _tables_of_moves(
    pages: Sequence[Page], own: Table, below: Page | None, finder: RateTables
) -> dict[str, Table | None]:
    """By the title of each sheet that may have one."""
    found = {own.page.title: finder.on(below)} if below else {}
    for page in (page for page in pages if page is not own.page and not page.is_hidden):
        if (other := table_on(page, likeness_with(finder.answers.columns))) and other.likeness < len(COLUMNS):
            found[page.title] = finder.on(page)
    return {title: table and named_among(pages, table) for title, table in found.items()}


def _rate_table(
    pages: Sequence[Page],
    own: Table,
    others: Mapping[str, Table | None],
    finder: RateTables,
    sheets: Sequence[str],
    say: Notices,
) -> Table | None:
    if (table := others.get(own.page.title)) and "rate" in (finder.kinds(table) or ["rate"]):
        return table
    if sheets[1:]:
        if not (table := finder.on(page_named(pages, sheets[1]))):
            raise InputError(
                f"sheet {shown(sheets[1])} has no matrix of these facilities, and no From / To / Rate list."
            )
        return named_among(pages, table)
    tables, n = [], len(finder.names)
    for page in (page for page in pages if page is not own.page and page.title in others):
        if (table := others[page.title]) and "rate" not in finder.kinds(table):
            continue
        if table and (
            not finder.answers.gives_rates or (finder.answers.transfer is not None and finder.leaves_moves_out(table))
        ):
            tables.append(table)
        elif table:
            option = "--transfer" if finder.answers.loss_per_100km is None else "--loss-per-100km"
            say(f"sheet {shown(page.title)} seems to hold rates, but {option} is used in their place.")
        elif n > 2 and _count_of_shares(page) >= min(n * (n - 1), 40):
            text = f"sheet {shown(page.title)} may hold rates, but doesn't name the facilities as {own.name} does."
            naming = Answer("If another column has the names that it uses", {"columns": {"HEADING": "name"}})
            say.ask(f"{page.title}: no rates", text, naming, stops=not finder.answers.gives_rates)
    if len(tables) > 1:
        first = [] if sheets else [own.page.title]
        answers = (Answer(f"To read {table.name}", {"sheet": [*first, table.page.title]}) for table in tables)
        raise Question(f"the sheets {listed(shown(table.page.title) for table in tables)} each hold rates.", *answers)
    return tables[0] if tables else None


def _count_of_shares(page: Page) -> int:
    numbers = rough(cell for row in page.top for cell in row.cells)
    return int(((numbers > 0.3) & (numbers <= 1)).sum())
