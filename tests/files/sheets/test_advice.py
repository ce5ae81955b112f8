"""One firm, kept in many ways at once. Each is read right or asked about, and following the advice ends at the firm."""

import csv
from dataclasses import dataclass, field

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font

NAMES = ["Aarhus", "Brno", "Cadiz", "Dijon", "Espoo", "Fulda", "Graz"]
FIXED = np.array([5200, 2900, 6400, 2100, 4300, 3300, 3900.0])
EACH = np.array([182, 204, 171, 226, 193, 211, 199.0])
OUTPUT = np.array([110, 55, 130, 30, 88, 64, 72.0])
CAPACITY = np.array([170, 100, 165, 62, 140, 125, 120.0])
SHARE = np.array([0.55, 0.6, 0.45, 0.7, 0.4, 0.65, 0.52])

# For each amount: its columns, and what the controller knows when asked.
FIXED_COSTS = {
    "plain": ({"Fixed cost (EUR k)": FIXED},),
    "millions": ({"Fixed costs, EUR m": FIXED / 1000},),
    "monthly": ({"Fixed cost (EUR k/month)": FIXED / 12},),
    "negative": ({"Fixed cost (EUR k)": -FIXED},),
    "foreign": ({"Koszty stałe (tys. EUR)": FIXED},),
    "per tonne": ({"Fixed cost (EUR/t)": FIXED / OUTPUT},),
    "parts": ({"Wages (EUR k)": FIXED * SHARE, "Rent (EUR k)": FIXED * (1 - SHARE)},),
    "overheads and more": ({"Wages (EUR k)": FIXED * SHARE, "Overheads (EUR k)": FIXED * (1 - SHARE)},),
    "parts and total": (
        {"Wages (EUR k)": FIXED * SHARE, "Rent (EUR k)": FIXED * (1 - SHARE), "Total fixed cost (EUR k)": FIXED},
    ),
    "two years": ({"Fixed cost ACT 25 (EUR k)": FIXED * 0.97, "Fixed cost PLAN 26 (EUR k)": FIXED}, "PLAN 26"),
    "half a year": ({"Fixed cost (EUR k, H1)": FIXED / 2},),
    "scale not said": ({"Fixed cost (EUR)": FIXED}, '(EUR)" is in EUR k'),
}
VARIABLE_COSTS = {
    "plain": ({"Unit cost (EUR/t)": EACH},),
    "per kg": ({"variable_cost_per_kg_eur": EACH / 1000},),
    "foreign": ({"Koszt jednostkowy (EUR/t)": EACH},),
    "total": ({"Total variable costs (EUR k)": EACH * OUTPUT},),
    "total, not said": ({"Variable costs (EUR k)": EACH * OUTPUT}, "is a total for"),
    "energy apart": ({"Variable cost (EUR/t)": EACH * SHARE, "Energy (EUR/t)": EACH * (1 - SHARE)},),
}
GOODS = {
    "plain": ({"Output (kt)": OUTPUT, "Capacity (kt)": CAPACITY},),
    "tonnes": ({"Volume (t)": OUTPUT * 1000, "Max capacity (kt)": CAPACITY},),
    "foreign": ({"Zdolność (kt)": CAPACITY, "Wyrób (kt)": OUTPUT},),
    "spare": ({"Output (kt)": OUTPUT, "Free capacity (kt)": CAPACITY - OUTPUT},),
    "load": ({"Output (kt)": OUTPUT, "Utilisation (%)": 100 * OUTPUT / CAPACITY},),
    "foreign load": ({"Output (kt)": OUTPUT, "Bezetting": OUTPUT / CAPACITY},),
    "no output": ({"Capacity (kt)": CAPACITY, "Utilisation": OUTPUT / CAPACITY},),
    "quarters": ({f"Output Q{k} (kt)": OUTPUT / 4 + k - 2.5 for k in (1, 2, 3, 4)} | {"Capacity (kt)": CAPACITY},),
    "nine months": ({"Output YTD 9M (kt)": OUTPUT * 0.75, "Capacity (kt/year)": CAPACITY},),
    "days": ({"Output (kt)": OUTPUT, "Capacity (t/day)": CAPACITY * 4},),
    "metric tons": ({"Output (M.T.)": OUTPUT * 1000, "Capacity (M.T.)": CAPACITY * 1000},),
    "swapped": ({"Output (kt)": CAPACITY, "Capacity (kt)": OUTPUT}, "swapped"),
}
EXTRAS = {
    "none": {},
    "words": {"Country": ["DK", "CZ", "ES", "FR", "FI", "DE", "AT"], "Notes": ["", "leased", "", "", "", "", ""]},
    "figures": {"Headcount": [310, 150, 420, 95, 260, 180, 205], "Net sales (EUR k)": OUTPUT * 330},
}
ROWS = ["none", "total", "subtotals", "sold", "struck", "hidden", "head office", "sections", "last year"]
LAYOUTS = ["rows", "title", "index", "columns", "list"]
BLANKS = {"day=": "250", "mt=": "1"}


@dataclass
class Kept:
    columns: dict
    knows: list = field(default_factory=list)
    marked: str = ""

    def insert(self, at, name, rows, factor=1.0, **cells):
        """A row that is these others added up, or averaged where they don't add."""
        for heading, column in self.columns.items():
            if isinstance(column[0], str):
                value = name if heading == "Plant" else cells.get(heading, column[0])
            else:
                own = [column[self.columns["Plant"].index(row)] for row in rows]
                weights = CAPACITY if heading[:4] in ("Util", "Beze") else OUTPUT
                is_a_ratio = weights is CAPACITY or "/t)" in heading or "per_kg" in heading
                mean = np.average(own, weights=[weights[NAMES.index(row)] for row in rows]) if rows else 0
                value = float(mean if is_a_ratio else np.sum(own) * factor) if rows else ""
            column.insert(at, value)


def kept(fixed, variable, goods, extras, rows):
    parts = FIXED_COSTS[fixed], VARIABLE_COSTS[variable], GOODS[goods]
    columns = {"Plant": NAMES} | {k: v for part in parts for k, v in part[0].items()} | EXTRAS[extras]
    table = Kept({heading: np.array(cells).tolist() for heading, cells in columns.items()})
    table.knows = [words for part in parts for words in part[1:]]
    if rows == "total":
        table.insert(7, "Razem", NAMES)
    elif rows == "subtotals":
        table.insert(7, "West", NAMES[3:])
        table.insert(3, "East", NAMES[:3])
    elif rows in ("sold", "struck", "hidden"):
        table.insert(7, "Nancy", ["Brno"], 0.83)
        table.columns |= {"Stan": ["czynny"] * 7 + ["zbyty"]} if rows == "sold" else {}
        table.marked = rows
    elif rows == "head office":
        table.insert(7, "Shared services", [])
        next(column for heading, column in table.columns.items() if heading != "Plant")[7] = 1.0
    elif rows == "sections":
        table.insert(3, "West", [])
    elif rows == "last year":
        for name in NAMES:
            table.insert(99, name, [name], 0.9)
        table.columns["Rok"] = ["B26"] * 7 + ["A25"] * 7
    return table


def saved(table, layout, path):
    rows = [list(table.columns), *map(list, zip(*table.columns.values(), strict=True))]
    if layout == "index":
        rows = [[k - 1 if k else "", *row] for k, row in enumerate(rows)]
    elif layout == "columns":
        rows = [*map(list, zip(*rows, strict=True))]
    elif layout == "list":
        keys = [k for k, cell in enumerate(rows[1]) if isinstance(cell, str)]
        head, values = [rows[0][k] for k in keys], [k for k in range(len(rows[0])) if k not in keys]
        rows = [
            [*head, "KPI", "Amount"],
            *([*(r[j] for j in keys), rows[0][k], r[k]] for r in rows[1:] for k in values),
        ]
    rows = [["Footprint review"], [], *rows] if layout == "title" else rows
    if table.marked not in ("struck", "hidden") and layout != "title":
        with (path := path.with_suffix(".csv")).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([f"{x:.10f}" if isinstance(x, float) else x for x in row] for row in rows)
        return path
    sheet = (book := openpyxl.Workbook()).active
    for row in rows:
        sheet.append([None if cell == "" else cell for cell in row])
    for cell in (cell for row in sheet for cell in row if cell.value == "Nancy"):
        cell.font = Font(strike=table.marked == "struck")
        line = sheet.column_dimensions[cell.column_letter] if layout == "columns" else sheet.row_dimensions[cell.row]
        line.hidden = table.marked == "hidden"
    book.save(path := path.with_suffix(".xlsx"))
    return path


def assert_is_the_firm(reading):
    """In whatever units: they change no plan."""
    assert [row["name"] for row in reading["facilities"]] == NAMES
    fixed, each, output, capacity = np.array([[*row.values()][1:] for row in reading["facilities"]]).T
    money, goods = fixed[0] / FIXED[0], output[0] / OUTPUT[0]
    found = np.array([fixed / money, each * goods / money, output / goods, capacity / goods])
    assert found == pytest.approx(np.array([FIXED, EACH, OUTPUT, CAPACITY]), rel=1e-6)


WAYS = {"fixed": FIXED_COSTS, "variable": VARIABLE_COSTS, "goods": GOODS, "extras": EXTRAS, "rows": ROWS}
PLAIN = {key: next(iter(ways)) for key, ways in WAYS.items()}


def check(controller, folder, layout, ways):
    table = kept(**ways)
    path = saved(table, layout, folder / "firm 2026")
    reading, asked, options = controller(path, table.knows, BLANKS)
    assert_is_the_firm(reading)
    controller(path, options=[*options, "--save-answers"])
    again, asked_again, _ = controller(saved(table, layout, folder / "firm 2027"))
    assert (again["facilities"], asked_again) == (reading["facilities"], [])
    return asked


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("key", "way"), [(key, way) for key, ways in WAYS.items() for way in ways if way != PLAIN[key]]
)
def test_one_habit_at_a_time(controller, tmp_path, key, way, layout):
    asked = check(controller, tmp_path, layout, PLAIN | {key: way})
    assert len(asked) <= (0 if key == "extras" else 2)


@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(
    ways=st.fixed_dictionaries({key: st.sampled_from(list(ways)) for key, ways in WAYS.items()}),
    layout=st.sampled_from(LAYOUTS),
)
def test_any_habits_together(controller, tmp_path_factory, ways, layout):
    check(controller, tmp_path_factory.mktemp("firm"), layout, ways)
