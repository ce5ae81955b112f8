"""A file as it was understood: in full for `frp read`, and in short beside a plan."""

from frp.problem.instance import COLUMNS
from frp.problem.reading import Reading
from frp.report.document import Block, Table
from frp.report.notices import question_lines
from frp.report.text import amount, counted, one_line, percent

MOST_SHOWN = 30


def describe_reading(reading: Reading) -> str:
    parts = [question_lines(question) for question in reading.questions]
    if reading.facilities:
        verdict = counted(len(reading.questions), "open question") if reading.questions else "no question"
        count = counted(len(reading.facilities), "facility", "facilities")
        parts += [f"{one_line(reading.file)}: {count}, and {verdict}.\n{totals(reading)}", str(facilities(reading))]
        if len(reading.facilities) > MOST_SHOWN:
            parts[-1] += f"\nThe other {len(reading.facilities) - MOST_SHOWN:,} are in --json."
    parts += [str(sources(reading))] if reading.sources else []
    for heading, lines in (("Left out", reading.left_out), ("Remarks", reading.remarks)):
        parts += ["\n".join([f"{heading}:", *(f"  {one_line(line)}" for line in lines)])] if lines else []
    return "\n\n".join(parts)


def totals(reading: Reading) -> str:
    today = reading.totals

    def figure(key: str, unit: str) -> str:
        return f"{amount(today[key], 9)} {unit}".strip()

    return one_line(
        f"Today's cost is {figure('cost', reading.cost_unit)}, of which {percent(today['fixed_share'], 1)} is fixed. "
        f"Output is {figure('output', reading.output_unit)}, at a load of {percent(today['load'], 1)}."
    )


def facilities(reading: Reading) -> Table:
    _, *keys = reading.facilities[0]
    rows = [[row["name"], *(amount(row[key]) for key in keys)] for row in reading.facilities[:MOST_SHOWN]]
    headings = ("Cost of a unit" if key == "variable_cost" else key.replace("_", " ").capitalize() for key in keys)
    return Table(["Facility", *headings], rows)


def sources(reading: Reading) -> Table:
    order = {name: k for k, name in enumerate(("name", *COLUMNS))}
    found = sorted(reading.sources, key=lambda source: order.get(source.field, len(order)))
    rows = [[" ".join(text.split()) for text in source] for source in found]
    return Table(["Field", "From", "Heading", "Conversion"], rows, left=4)


def in_short(reading: Reading) -> list[Block]:
    if not reading.sources:
        return []
    remarks = [f"Left out: {'; '.join(reading.left_out)}."] if reading.left_out else []
    return [totals(reading), sources(reading), *remarks, *(f"Remark: {remark}" for remark in reading.remarks)]
