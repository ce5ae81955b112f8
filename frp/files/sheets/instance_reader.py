"""An instance from a spreadsheet. This finds the facilities' table, and that of the rates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from frp.files.raw.notices import Notices
from frp.files.sheets import plan_table
from frp.files.sheets.answers import Answers
from frp.files.sheets.cells import Page, folded
from frp.files.sheets.columns import likeness_with
from frp.files.sheets.facility_table import Facilities
from frp.files.sheets.headings import REQUIRED
from frp.files.sheets.notation import rough
from frp.files.sheets.rate_table import RateTables
from frp.files.sheets.table import Table, best_table, name_the_sheets, named_among, page_named, table_on
from frp.problem.errors import InputError, NotAnInstance, listed, located, shown, unknown
from frp.problem.instance import COLUMNS
from frp.problem.reading import Answer, Question


class Found(NamedTuple):
    arguments: dict[str, Any]
    """For `Instance`, without what the file doesn't have."""
    has_every_rate: bool
    cost_unit: str = ""
    output_unit: str = ""
    headings: Sequence[str] = ()


def instance_in(pages: Sequence[Page], answers: Answers, say: Notices) -> Found:
    sheets = []
    for title in answers.sheet:
        if title in answers.saved and folded(title) not in (folded(page.title) for page in pages):
            answers.miss(title, "--sheet", unknown("sheet", title, []), say)
            break
        sheets.append(title)
    table = best_table(pages, likeness_with(answers.columns), say, sheets[0] if sheets else None)
    if table.likeness < len(REQUIRED) and plan_table.is_a_result(table):
        raise NotAnInstance("this is a plan or another result, not an instance.")
    with located(table.name):
        facilities = Facilities(table, answers, say.on(table.name))
    finder = RateTables(facilities.frame.names, facilities.frame.gone, answers)
    is_wanted = not facilities.rates and "none" not in answers.rates
    apart = _rate_table(pages, table, facilities.below, finder, sheets, say) if is_wanted else None
    shares = finder.shares(apart, facilities.notation, say.on(apart.name)) if apart else None
    with located(table.name):
        arguments, amounts = facilities.arguments(shares)
    name_the_sheets(pages, {table.page.title, apart.page.title if apart else ""}, say)
    if len(pages) > 1 and (apart or any(page.top for page in pages if page is not table.page)):
        say(f"the facilities are from {table.name}" + (f", and the rates from {apart.name}." if apart else "."))
    for page in pages if not sheets else ():
        if page.trouble and not page.is_hidden and not page.top:
            text = f"sheet {shown(page.title)} can't be read, so it may be the one that is meant: {page.trouble}"
            say.ask("", text, Answer(f"If {table.name} is", {"sheet": [table.page.title]}))
    has_every_rate = bool(facilities.rates or (apart and not finder.leaves_moves_out(apart)))
    headings = [text for text in table.header.texts if text not in {*finder.names, *facilities.frame.gone}]
    return Found(arguments, has_every_rate, amounts.cost_unit, amounts.output_unit, headings)


def _rate_table(
    pages: Sequence[Page], own: Table, below: Page | None, finder: RateTables, sheets: Sequence[str], say: Notices
) -> Table | None:
    if below and (table := finder.on(below)):
        return named_among(pages, table)
    if sheets[1:]:
        if not (table := finder.on(page_named(pages, sheets[1]))):
            raise InputError(
                f"sheet {shown(sheets[1])} has no matrix of these facilities, and no From / To / Rate list."
            )
        return named_among(pages, table)
    tables, n = [], len(finder.names)
    for page in (page for page in pages if page is not own.page and not page.is_hidden):
        other, table = table_on(page, likeness_with(finder.answers.columns)), finder.on(page)
        if not other or other.likeness >= len(COLUMNS) or (table and finder.is_about_something_else(table)):
            continue
        if table and (finder.answers.transfer is None or finder.leaves_moves_out(table)):
            tables.append(named_among(pages, table))
        elif table:
            say(f"sheet {shown(page.title)} seems to hold rates, but --transfer is used in their place.")
        elif n > 2 and sum((((x := rough(row.cells)) > 0.3) & (x <= 1)).sum() for row in page.top) >= min(
            n * (n - 1), 40
        ):
            text = f"sheet {shown(page.title)} may hold rates, but doesn't name the facilities as {own.name} does."
            naming = Answer("If another column has the names that it uses", {"columns": {"HEADING": "name"}})
            say.ask(f"{page.title}: no rates", text, naming, stops=finder.answers.transfer is None)
    if len(tables) > 1:
        first = [] if sheets else [own.page.title]
        answers = (Answer(f"To read {table.name}", {"sheet": [*first, table.page.title]}) for table in tables)
        raise Question(f"the sheets {listed(shown(table.page.title) for table in tables)} each hold rates.", *answers)
    return tables[0] if tables else None
