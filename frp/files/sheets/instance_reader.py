"""An instance from a spreadsheet. This finds the facilities' table, and that of the rates."""

from collections.abc import Sequence
from typing import Any

from frp.files.raw.notices import Say
from frp.files.sheets import plan_table
from frp.files.sheets.cells import Page
from frp.files.sheets.columns import Glossary
from frp.files.sheets.facility_table import Facilities
from frp.files.sheets.headings import REQUIRED
from frp.files.sheets.rate_table import RateTables
from frp.files.sheets.table import (
    Table,
    best_table,
    name_the_sheets,
    named_among,
    page_named,
    table_on,
)
from frp.problem.errors import InputError, NotAnInstance, listed, shown
from frp.problem.instance import COLUMNS, Origin

HAS_RATES = "it has transfer rates of its own, so leave out --transfer."


def arguments(
    pages: Sequence[Page], glossary: Glossary, sheets: Sequence[str], transfer: float | None, say: Say
) -> tuple[dict[str, Any], Origin]:
    """For `Instance`, without what the table doesn't have. `transfer` is for the moves that a list leaves out."""
    table = best_table(pages, glossary.likeness, sheets[0] if sheets else None)
    if table.likeness < len(REQUIRED) and plan_table.is_a_result(table):
        raise NotAnInstance("this is a plan or another result, not an instance.")
    with table.located():
        facilities = Facilities(table, glossary, table.saying(say))
    finder = RateTables(facilities.names, glossary)
    apart = None if facilities.rates else _rate_table(pages, facilities, finder, sheets[1:], transfer, say)
    if transfer is not None and (facilities.rates or (apart and not finder.leaves_moves_out(apart))):
        raise InputError(HAS_RATES)
    name_the_sheets(pages, {"the facilities": table.page} | ({"the rates": apart.page} if apart else {}), say)
    facilities.check_glossary(apart)
    shares = finder.shares(apart, facilities.notation, transfer, say) if apart else None
    with table.located():
        return facilities.arguments(shares)


def _rate_table(
    pages: Sequence[Page],
    facilities: Facilities,
    finder: RateTables,
    sheets: Sequence[str],
    transfer: float | None,
    say: Say,
) -> Table | None:
    if facilities.below and (table := finder.on(facilities.below)):
        return named_among(pages, table)
    if sheets:
        if not (table := finder.on(page_named(pages, sheets[0]))):
            raise InputError(
                f"sheet {shown(sheets[0])} has no matrix of these facilities, and no From / To / Rate list."
            )
        return named_among(pages, table)
    tables = []
    for page in (page for page in pages if page is not facilities.table.page and not page.is_hidden):
        other, table = table_on(page, finder.glossary.likeness), finder.on(page)
        if table and other and other.likeness < len(COLUMNS) and not finder.is_about_something_else(table):
            if transfer is None or finder.leaves_moves_out(table):
                tables.append(named_among(pages, table))
            else:
                say(f"sheet {shown(page.title)} seems to hold rates, but --transfer is used in their place.")
    if len(tables) > 1:
        titles = listed(shown(table.page.title) for table in tables)
        raise InputError(
            f"the sheets {titles} each hold rates. Give --sheet twice: for the facilities, then for the rates."
        )
    return tables[0] if tables else None
