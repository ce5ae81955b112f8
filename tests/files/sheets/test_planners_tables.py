"""Each cell of a planner's table is understood, or else named. Nearly all are the same three plants."""

import re
from pathlib import Path

import pytest

import frp
from frp.problem.instance import COLUMNS

TABLES = Path(__file__).with_name("tables")
HEAD = "name,fixed_cost,variable_cost,output,capacity"
BARE = f"{HEAD}\nNorth,900,10,100,260\nEast,700,10,80,150\nSouth,1200,9,120,300\n"
MATRIX = ",North,East,South\nNorth,1,0.9,1\nEast,0.8,1,0.95\nSouth,0.9,0.7,1\n"
MOVES = (
    "From,To,Rate\nNorth,East,0.9\nNorth,South,1\nEast,North,0.8\nEast,South,0.95\nSouth,North,0.9\nSouth,East,0.7\n"
)
LOSSES = ",North,East,South\nNorth,0,10%,0\nEast,20%,0,5%\nSouth,10%,30%,0\n"
FLAT = {"transfer": 0.9}


def beside(left, right):
    return "".join(f"{a},{b.partition(',')[2]}\n" for a, b in zip(left.splitlines(), right.splitlines(), strict=True))


CLEAN = beside(BARE, MATRIX)


def headed(head=HEAD, **factors):
    """With these headings, and these columns multiplied."""
    rows = [line.split(",") for line in CLEAN.splitlines()[1:]]
    for row in rows:
        row[1:5] = [f"{float(x) * factors.get(column, 1):.12g}" for column, x in zip(COLUMNS, row[1:5], strict=True)]
    return "\n".join([f"{head},North,East,South", *map(",".join, rows), ""])


def with_column(*cells, table=CLEAN):
    return "".join(f"{line},{cell}\n" for line, cell in zip(table.splitlines(), cells, strict=True))


def turned(text):
    return "".join(",".join(line) + "\n" for line in zip(*(row.split(",") for row in text.splitlines()), strict=True))


def assert_is(instance, plants):
    assert instance.names == plants.names
    for key in (*COLUMNS, "transfer"):
        assert getattr(instance, key) == pytest.approx(getattr(plants, key), rel=1e-10), key


def notices(instance):
    return "\n".join(instance.origin.notices)


@pytest.mark.parametrize(
    ("file", "options", "optimum", "named"),
    [
        ("plain-words.csv", {}, (296, 3864), None),
        ("rates-in-percent.csv", {}, (296, 3864), None),
        ("accounting-zero.csv", {}, (288, 3580), None),
        ("utilisation.csv", {}, (296, 3864), "Utilisation"),
        ("budget-on-each-row.csv", {"budget_ratio": None}, (296, 3864), None),
        ("units-row.csv", FLAT, (288, 4480), None),
        ("two-row-header.csv", FLAT, (288, 4480), None),
        ("plants-in-columns.csv", FLAT, (288, 4480), None),
        ("rates-on-second-sheet.xlsx", {}, (296, 3864), "Transfer"),
        ("list-of-moves.xlsx", {}, (296, 3864), "Moves"),
        *((file, {}, (296, 3864), None) for file in ("strict.xlsx", "wrapped-heading.xlsx")),
        *((f"clean.{ending}", {}, (296, 3864), None) for ending in ("xlsx", "xls", "ods")),
        ("must-stay-open.csv", {}, (288, 4480), None),
        ("forbidden-move.csv", {}, (288, 4480), None),
        ("scale-in-heading.csv", {}, (296, 3864), "(?s)EUR k.* --budget are in EUR"),
        ("scale-in-title.csv", {}, (296, 3864), "Fixed costs in thousands"),
        ("two-units.csv", {}, (296, 3864), "(?s)kt.* output is in t"),
        ("two-periods.csv", {}, (296, 3864), "(?s)per month.* output is per year"),
        ("subtotal.csv", FLAT, (288, 4480), r"left out: row 4 \(Coast region\)"),
        ("unknown-column.csv", {}, (296, 3864), "Closing cost"),
        ("hidden-row.xlsx", FLAT, (342, 4312), r"row 5 \(Sold in 2024\) is hidden"),
        (
            "old-and-new-sheet.xlsx",
            {"sheet": "current"},
            (296, 3864),
            '(?s)from sheet "Current".*left out: sheet "Old"',
        ),
        ("plants.csv", {"budget_ratio": 80}, (300, 4680), "8,000%"),
    ],
)
def test_a_sample_gives_its_optimum(file, options, optimum, named):
    instance = frp.read(TABLES / file, **{"budget_ratio": 0.8} | options)
    plan = frp.solve(instance).plan
    assert (plan.ofv, plan.cost) == pytest.approx(optimum)
    assert re.search(named, notices(instance)) if named else not notices(instance)
    assert bool(instance.reading.questions) == (file in ("unknown-column.csv", "hidden-row.xlsx", "plants.csv"))


@pytest.mark.parametrize(
    ("file", "named"),
    [
        ("two-currencies.csv", "JPY.*USD"),
        ("currency-formats.xlsx", "B3.*£.*B2.*€"),
        ("dots-as-thousands.csv", 'cell D2: "1.000"'),
        ("losses.csv", "look like losses"),
        ("old-and-new-sheet.xlsx", '(?s)"Current", "Old".*--sheet'),
        ("never-calculated.xlsx", "cell E4: this formula .* never calculated"),
    ],
)
def test_a_sample_in_doubt_is_refused(file, named):
    with pytest.raises(frp.InputError, match=named):
        frp.read(TABLES / file, budget_ratio=0.8)


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_formats_and_hidden_things_are_seen_in_each_kind_of_workbook(plants, ending):
    """LibreOffice saved these. Fixed costs are shown in thousands, and capacity is in kt by its format alone."""
    instance = frp.read(TABLES / f"formatted.{ending}", budget_ratio=0.8)
    assert_is(instance, plants)
    for named in (
        "row 3 (East)",
        'hidden, but read: "East"',
        "the comment on B2",
        '"Old" (hidden)',
        "multiplied by 1,000",
    ):
        assert named in notices(instance)


UNDERSTOOD = [
    headed("Site,Overheads,Cost per unit,Annual production,Max capacity"),
    headed("Factory name,Fixed costs (€),Variable cost (€/t),Volume (tonnes),Capacity [t]"),
    headed("Works,Total fixed cost EUR,Cost per tonne,Current output,Max. output"),
    headed("Plant,Cost (fixed),Cost (variable),Output (current),Output (max)"),
    headed("Werk,Fixkosten,Stückkosten,Produktion,Kapazität"),
    headed(",fixed,variable,output (2025),capacity (nameplate)"),
    headed("name,fixed (EUR k),variable cost (EUR k),output (pallets),capacity (pallets)"),
    headed("name,fixed ($000),unit cost ($/t),output (kt p.a.),capacity (ktpa)"),
    headed("name,fixed cost (EUR/year),variable cost (EUR/box),output (boxes/year),capacity (boxes/year)"),
    "Plant,Cost (EUR),,Output,,Transfer rate to\n,Fixed,Variable,Current,Maximum" + CLEAN[len(HEAD) :],
    "Plant,Fixed,Variable,Annual,Maximum,North,East,South\n,cost,cost,output,output\n" + CLEAN.partition("\n")[2],
    ",EUR,EUR/t,t,t\n" + CLEAN,
    CLEAN.replace("\nNorth", "\nUnit,EUR,EUR/t,t,t,,,\nNorth"),
    CLEAN.replace(",North,East,South", ",to North,Rate to East,→ South"),
    beside(BARE, ",North (%),East (%),South (%)\n,,90,100\n,80,,95\n,90,70,"),
    turned(CLEAN.replace(",North,East,South", ",to North,to East,to South")),
    BARE + "\nTransfer rates\n" + MATRIX,
    BARE + "\n" + MOVES,
    with_column("Must close", "no", "", "FALSE"),
]


@pytest.mark.parametrize("content", UNDERSTOOD, ids=lambda text: text[:70])
def test_what_is_understood_needs_no_notice(read, plants, content):
    assert_is(instance := read(content), plants)
    assert not notices(instance)


THOUSANDTH = {"fixed_cost": 1e-3}
NAMED = [
    *(
        (headed(f"name,{heading},variable_cost,output,capacity", **THOUSANDTH), "multiplied by 1,000")
        for heading in (
            "Fixed cost kEUR",
            "fixed_cost_k€",
            "Fixed cost ('000)",
            "Fixkosten (T€)",
            "固定費(千円)",
            "cf [x1000]",
            "Fixed cost / k€",
            "cf (10³ EUR)",
            "Fixed cost in thousands of USD",
            "fixed ($000s)",
        )
    ),
    (headed("name,fixed ($m),variable ($),output,capacity", fixed_cost=1e-6), "multiplied by 1,000,000"),
    (headed("name,fixed (EUR),variable (EUR/kg),output (t),capacity (t)", variable_cost=1e-3), "kg.* multiplied"),
    (headed("name,fixed (EUR),variable (cents/unit),output,capacity", variable_cost=100), "are in EUR"),
    (headed("name,fixed,variable,output (t),capacity (kg)", capacity=1e3), "divided by 1,000"),
    (headed("name,fixed,variable,output,capacity (thousands)", capacity=1e-3), '"output" is taken to have no scale'),
    (headed("name,fixed,variable,output,capacity (kt)"), '"output" is taken to have the scale of'),
    (headed("name,Monthly fixed cost,variable,Annual output,Annual capacity", fixed_cost=1 / 12), "by 12"),
    (headed("name,fixed,variable,output,capacity (per month)"), 'per month, so that is assumed of "fixed", "output"'),
    (headed("name,fixed (incl. rent and rates),variable,output,capacity"), "rent.* not understood"),
    (CLEAN.replace("1200", "1.2k"), "B4.* multiplied"),
    (headed(**THOUSANDTH).replace("\nNorth", "\n,€000,€/t,t,t\nNorth"), "€000.* multiplied"),
    ("Review 2026 (fixed costs are in EUR k)\n" + headed(**THOUSANDTH), 'gives the unit of "fixed_cost"'),
    (headed(**THOUSANDTH) + "\n* Fixed costs in thousands\n", 'in row 6, gives the unit of "fixed_cost"'),
    ("All costs in thousands\n" + CLEAN, 'unit of "fixed_cost", "variable_cost"'),
    ("Some overheads are shown in millions\n" + CLEAN, "millions.* is not applied"),
    ("Profit and loss data\n" + CLEAN, 'left out: row 1 ."Profit and loss data"'),
    ("Printed,Monday\n" + CLEAN, "Printed Monday"),
    (with_column("Manager", "A", "B", ""), 'left out: column I ."Manager"'),
    (with_column("Empty", "", "", ""), 'left out: column I ."Empty"'),
    (with_column("Locked", "", "x", ""), "Locked.* sets some rows apart"),
    (CLEAN + "\nBudget,4544", "Budget 4544"),
    (with_column("Remarks", "a", "", "", "", "", "", "", table=turned(CLEAN)), 'left out: column E ."Remarks a"'),
    (with_column("Union", 1, 0, 1), 'left out: column I ."Union"'),
    (with_column("Production", 1, 2, 3), 'left out: column I ."Production"'),
    (with_column("Budget", 1, 2, 3), 'left out: column I ."Budget"'),
    (with_column("", "", "leased", ""), r'I3 \("leased"\)'),
    (CLEAN.replace("\nSouth", "\nCoast,1600,20,180,410\nSouth"), r"left out: row 4 \(Coast\), a total of North, East"),
    (CLEAN.replace("260,1", "260,0.9"), "diagonal"),
    (beside(BARE, ",North,East,South\n,,90,100\n,80,,95\n,90,70,"), "read as percentages"),
    ("Losses\n" + beside(BARE, LOSSES), "shares that are lost"),
    (turned(CLEAN), "from each column to each row"),
    ({"Plants": BARE, "Loss": LOSSES}, "shares that are lost"),
    ({"Plants": BARE, "Rates": "to \\ from" + turned(MATRIX)}, "from each column to each row"),
    ({"Rates": MATRIX + "West,1,1,1", "Plants": BARE}, 'left out: row 5 ."West 1 1 1". on sheet "Rates"'),
    ({"Plants": BARE, "Hours": MATRIX.replace("0.", "5"), "Sheet3": MATRIX}, 'left out: sheet "Hours"'),
    ({"Plants": CLEAN, "Notes": "See me"}, 'left out: sheet "Notes"'),
    ({"Plants": CLEAN, "Last year": headed("Site,Fixed,Variable,Volume,Capacity", output=2)}, "Last year"),
]


@pytest.mark.parametrize(("content", "named"), NAMED, ids=[named for _, named in NAMED])
def test_what_is_converted_assumed_or_left_out_is_named(read, plants, content, named):
    instance = read(content)
    assert re.search(named, notices(instance))
    if "cents" in str(content):  # the smaller unit is taken
        assert (instance.fixed_cost[0], instance.variable_cost[0]) == (90_000, 1000)
    else:
        assert_is(instance, plants)


REFUSED = [
    (headed("name,fixed,variable,output (pallets),capacity (boxes)"), r"\(boxes\).*\(pallets\)"),
    (headed("name,fixed,variable,output (t),capacity (m3)"), r"\(m3\).*\(t\)"),
    (headed("name,fixed,variable,output (t wet),capacity (t dry)"), '"wet" is not understood'),
    (headed("name,fixed,variable (EUR/l),output (t),capacity (t)"), r"EUR/l.*\(t\)"),
    (headed("name,fixed,variable,output (per year),capacity (per day)"), "per year.*per day"),
    (headed("name,fixed,variable,output (per year),capacity (per shift)"), "per year.*per shift"),
    (headed("name,fixed (EUR k),variable (EUR),output (kt),capacity (kt)"), "doesn't say what it is paid for"),
    (headed("name,fixed,variable,output,capacity (per unit)"), "for the whole facility"),
    (headed("name,Upkeep,variable,output,capacity"), '(?s)found are "name", "Upkeep".*--column "Upkeep=fixed_cost"'),
    (headed("a,b,c,d,e"), '(?s)no column fixed_cost.*found are "a", "b".*--column'),
    ("Fixed costs in millions\n" + headed("name,fixed (k),variable,output,capacity"), "different units"),
    (with_column("Must stay open", "", "maybe", ""), 'cell I3: "maybe" is neither yes nor no'),
    (with_column("Status", "", "Must stay open", ""), "seems to hold rules"),
    (with_column("Must be open by law", "", "yes", ""), "may be a rule"),
    (with_column("Must close", "", "x", "", table=with_column("Keep open", "", "x", "")), "both stay open and close"),
    (CLEAN.replace("0.95", "-"), "cell H3.* x if it is forbidden"),
    ("Losses\n" + CLEAN, "called losses"),
    (CLEAN[: CLEAN.rindex("South")].replace("South", "Factory 3"), "Is the file cut off"),
    ({"Plants": BARE, "Moves": MOVES + "Nrth,East,1"}, 'sheet "Moves": row 8, cell A8: .* Did you mean North'),
    ({"Plants": BARE, "Moves": MOVES + "North,East,1"}, "row 8: row 2 has this move too"),
    ({"Plants": BARE, "Moves": MOVES.replace("Rate", "Factor")}, '--column "Factor=rate"'),
    ({"Plants": BARE, "Rates": MATRIX[: MATRIX.rindex("South")]}, 'no row for "South"'),
    ({"Plants": BARE, "A": MATRIX, "B": MOVES}, "each hold rates"),
    (turned(CLEAN.replace("150", "n/a")), r"column C \(East\), row capacity, cell C5"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_what_cannot_be_known_is_refused(read, content, message):
    with pytest.raises(frp.InputError, match=message):
        read(content)


def test_the_user_can_say_what_a_heading_means(read, plants):
    text = with_column(
        "Notes", "a", "b", "c", table=headed("Shop,Upkeep EUR k,cv,Made (boxes),Room (cases)", **THOUSANDTH)
    )
    columns = {
        "shop": "name",
        "Upkeep EUR k": "fixed_cost",
        "Made": "output (t)",
        "Room": "capacity (t)",
        "Notes": "ignore",
    }
    assert_is(instance := read(text, columns=columns), plants)
    assert "Notes" not in notices(instance)
    for wrong, message in (({"Nots": "ignore"}, "no heading.* mean Notes"), ({"Notes": "cost"}, "no field")):
        with pytest.raises(frp.InputError, match=message):
            read(text, columns=columns | wrong)


@pytest.mark.parametrize(
    ("rows", "n", "named"),
    [
        ("Total,2800,29,300,710", 3, "left out"),
        ("All plants,2800,9.7,300,710", 3, "left out"),
        (",2800,,300,710", 3, "left out"),
        ("Inland subtotal,2100,19,220,560\nGrand total,2800,29,300,710", 3, "a total of North, South"),
        ("Coast,1600,20,180,410", 4, "sum of North, East. A total that is read as a facility"),
    ],
)
def test_a_row_that_sums_others_is_left_out_if_it_is_surely_a_total(read, rows, n, named):
    instance = read(BARE + rows, **FLAT)
    assert instance.n == n
    assert named in notices(instance)


@pytest.mark.parametrize(
    ("cells", "allowed"),
    [
        *((("Must stay open", "", yes, "no"), [0, 1, 0]) for yes in ("yes", "X", "1", "TRUE", "✓")),
        *(
            ((heading, "", "y", ""), [0, 1, 0])
            for heading in ("Keep open?", "Cannot close", "must_stay_open", "Protected")
        ),
        (("Can close", "yes", "no", "yes"), [0, 1, 0]),
        (("must", "", "open", ""), [0, 1, 0]),
        *(((heading, "0", "1", "0"), [1, 0, 1]) for heading in ("Must close", "To be closed", "Must be shut (Y/N)")),
        (("Rule", "", "Must close", ""), [1, 0, 1]),
    ],
)
def test_a_column_of_rules_is_read(read, cells, allowed):
    assert read(with_column(*cells)).allowed.tolist() == [[1, 1, 1], allowed, [1, 1, 1]]


def test_a_move_that_a_list_leaves_out_is_forbidden_unless_a_rate_is_given(read):
    book = {"Plants": BARE, "Moves": MOVES.replace("North,South,1\n", "").replace("0.7", "no")}
    assert (instance := read(book)).allowed.tolist() == [[1, 1, 0], [1, 1, 1], [1, 0, 1]]
    assert "leaves out (North to South) are taken as forbidden" in notices(instance)
    assert (instance := read(book, transfer=0.5)).transfer[0].tolist() == [1, 0.9, 0.5]
    assert instance.allowed.tolist() == [[1, 1, 1], [1, 1, 1], [1, 0, 1]]


@pytest.mark.parametrize("money", ["EUR k", "thousands", "$", "EUR million per month", ""])
@pytest.mark.parametrize("goods", ["kt", "thousands", "thousand units", "pallets", ""])
def test_a_table_that_we_write_keeps_its_units(read, plants, tmp_path, money, goods):
    period = " per month" * ("month" in money)
    each = money.removesuffix(period) + f"/{goods}" * bool(goods)
    instance = read(
        headed(f"name,fixed ({money}),variable ({each}),output ({goods}{period}),capacity ({goods}{period})")
    )
    frp.write(instance, tmp_path / "again.csv")
    assert_is(again := frp.read(tmp_path / "again.csv"), plants)
    assert again.origin == instance.origin == (money, f"{goods}{period}".strip(), ())
