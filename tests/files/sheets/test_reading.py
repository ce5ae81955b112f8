"""Tables as people save them."""

import codecs
import io
import zipfile

import openpyxl
import pytest

import frp
from frp.problem.instance import COLUMNS

HEAD = "name,fixed_cost,variable_cost,output,capacity"
CLEAN = f"""{HEAD},North,East,South
North,900,10,100,260,1,0.9,1
East,700,10,80,150,0.8,1,0.95
South,1200,9,120,300,0.9,0.7,1
"""
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def numbers(instance):
    return [getattr(instance, key).tolist() for key in (*COLUMNS, "transfer")]


def workbook(text=CLEAN, **cells):
    book = openpyxl.Workbook()
    book.active.append(["Some notes"])
    sheet = book.create_sheet("Plants")
    for line in text.splitlines():
        sheet.append([float(cell) if cell[:1].isdigit() else cell or None for cell in line.split(",")])
    for reference, value in cells.items():
        sheet[reference] = value
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def rezipped(data, change):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith("sheet2.xml") else old.read(name))
    return stream.getvalue()


SAME = {
    "a mark": codecs.BOM_UTF8 + CLEAN.replace("\n", "\r\n").encode(),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "spaces": CLEAN.replace(",", "   "),
    "decimal commas": "sep=;\n" + EUROPEAN.replace("1200", "1.200"),
    "euros": EUROPEAN.replace("1200", "1\xa0200,00 €").encode("cp1252"),
    "dollars": CLEAN.replace("1200", '"$1,200"').replace("900", "$ 900.00"),
    "percentages": CLEAN.replace("0.95", "95%").replace("0.9", "90 %").replace("0.7", '"70,0%"'),
    "Japanese": CLEAN.replace(HEAD, "施設,固定費,変動費,生産量,生産能力上限")
    .replace("1200", '"\\1,200"')
    .encode("cp932"),
    "full width": CLEAN.translate({ord(char): ord(char) + 0xFEE0 for char in "0123456789."}),
    "the paper's letters": CLEAN.replace(HEAD, "Facility, CF ,cv(j),q,Q max").replace(",North,", ", north ,"),
    "units": CLEAN.replace("fixed_cost", '"Fixed\ncost (EUR)"'),
    "a title": '"Plants" in 2026; by name, and output\n,,\n\n' + CLEAN.replace("\n", "\n,,,\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "another order": "".join(",".join(line.split(",")[::-1]) + "\n" for line in CLEAN.splitlines()),
    "notes": CLEAN.replace("South\n", "South,Notes\n").replace("0.95\n", '0.95,"old, leased"\n') + "Source: us\n",
    "totals": CLEAN + "Total,2800,29,300,710\n",
    "a blank diagonal": CLEAN.replace("260,1", "260,").replace("0.8,1", "0.8,-").replace("0.7,1", "0.7"),
    "xlsx": workbook(),
    "xlsx with text": workbook(B4="1,200", G2="90%", F2=None, H3="0.95", J2="=1+1"),
    "a stored formula": rezipped(
        workbook(B2="=9*100"),
        lambda xml: xml.replace(b"</f><v />", b"</f><v>900</v>").replace(b"</f><v></v>", b"</f><v>900</v>"),
    ),
}


@pytest.mark.parametrize("form", SAME)
def test_a_file_as_people_save_it_is_the_clean_one(read, plants, form):
    instance = read(SAME[form])
    assert (instance.names, numbers(instance)) == (plants.names, numbers(plants))


@pytest.mark.parametrize("name", ["instance-layout-1.csv", "instance-layout-1.xlsx"])
def test_a_stored_table_opens_with_its_budget(samples, plants, name):
    instance = frp.read(samples / name)
    assert (instance.budget, numbers(instance)) == (plants.budget, numbers(plants))


@pytest.mark.parametrize("name", ["1", "NA", "Q", "output", "Total", "budget", "nan"])
@pytest.mark.parametrize("as_xlsx", [False, True])
def test_a_facility_may_have_any_name(read, plants, name, as_xlsx):
    text = CLEAN.replace("East", name)
    instance = read(workbook(text) if as_xlsx else text)
    assert (instance.names[1], numbers(instance)) == (name, numbers(plants))


WESTERN = [
    "Müller",
    "Orléans",
    "École",
    "Škoda",
    "São Paulo",
    "Malmö",
    "Jeanne d\u2019Arc",
    "Nord–Ost",
    "Gießen",
    "Århus",
]
JAPANESE = ["東京", "大阪", "北", "南", "西", "第1工場", "A工場", "さいたま", "ﾄｳｷｮｳ", "名古屋", "草加", "本社"]


@pytest.mark.parametrize(("name", "codec"), [*((n, "cp1252") for n in WESTERN), *((n, "cp932") for n in JAPANESE)])
def test_one_name_is_enough_to_tell_the_code_page_and_the_choice_is_said(read, caplog, name, codec):
    assert read(CLEAN.replace("East", name).encode(codec)).names[1] == name
    assert "read as " in caplog.text


def test_one_rate_stands_for_all_where_the_table_has_none(read):
    assert read(f"{HEAD}\nA,1,1,1,1\nB,1,1,1,1", transfer=0.5).transfer.tolist() == [[1, 0.5], [0.5, 1]]
    with pytest.raises(frp.InputError, match="rates of its own"):
        read(CLEAN, transfer=0.5)


@pytest.mark.parametrize(("other", "expected"), [("2.5", 1200), ("2,5", 1.2), ("1,000,000", 1200), ("1.000.000", 1.2)])
def test_another_cell_settles_a_comma(read, other, expected):
    assert read(f'{HEAD}\nA,"1,200","{other}",1,1').fixed_cost[0] == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("150", "n/a"), r'row 3 \(East\), column capacity, cell E3: "n/a" is not a number'),
        (CLEAN.replace("150", ""), "cell E3: the value is missing"),
        (CLEAN.replace("150", "(150)"), "cell E3: -150.0 is negative"),
        (CLEAN.replace("150", "nan"), "cell E3: .* is not a number"),
        (CLEAN.replace("150", "1e999"), "cell E3: inf is not a finite"),
        (CLEAN.replace("150", "1_5"), "cell E3: .* is not a number"),
        (CLEAN.replace("150", "15%"), "cell E3: .* is a percentage"),
        (CLEAN.replace("0.95", ""), "cell H3: the rate is blank"),
        (CLEAN.replace("0.95", "95"), "cell H3: .* is not a rate from 0 to 1"),
        (CLEAN.replace(",0.95", ""), "cell H3: the rate is blank"),
        (CLEAN.replace("0.95", "0.95,1"), "cell I3: .* under no heading"),
        (CLEAN.replace("\nEast", "\nNorth"), "cell A3: .* is also the name in row 2"),
        (CLEAN.replace(",East,", ",Eats,"), r"row 3 \(East\): .* no column of rates.*Eats"),
        (CLEAN.replace("900", "$900").replace("700", "€700"), "cell B3 is in €, but .*cell B2"),
        (CLEAN.replace("capacity", "q"), '"output", "q" could each be the output'),
        (CLEAN.replace("capacity", "size"), "no column capacity"),
        (CLEAN[: CLEAN.rindex("South")], "column H .* cut off"),
        (CLEAN.replace("East,700", 'East,"700'), "row 3: not valid CSV"),
        (f'{HEAD}\nA,"1,200",1,1,1', 'cell B2: "1,200" is ambiguous: it could be 1200 or 1.2'),
        (f'{HEAD}\nA,"1,200","1,5",1.5,1', "cell B2: .* both decimal points and decimal commas"),
        (HEAD.replace(",", ";") + "\nA;1.200;1;1;1", "cell B2: .* is ambiguous"),
        (f"{HEAD},notes\nA,1,200,1,1,1,\nB,1,1,1,1,", "cell F2: .* too many cells"),
        (f"{HEAD}\nA,1,1,1,1\nTotal,1,1,1,1", r"row 3 \(Total\) is named like a total"),
        (f"{HEAD}\nA,1,1,1,1\n,1,1,1,1", "cell A3: the name is missing"),
        (f"{HEAD}\nA,1,1,1,1\nB,1,1,1,1", ".*\n.*--transfer"),
        (HEAD, "no facility below the header"),
        (HEAD + "\nA,1,1,1,1" * 3000, "more than 2,000 facilities"),
        (CLEAN + "\n" * 99 + "F,1\n" * 99 + "," * 10**6, "too many cells"),
        ("a,b\n1,2", "no column fixed_cost, variable_cost"),
        (" \n", "empty"),
        (bytes(range(256)), "binary"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "password-protected, damaged"),
        (workbook(B2="=9*100"), "cell B2: this formula has no stored value"),
        (workbook(B2=True), 'cell B2: "True" is not a number'),
        (workbook()[:2000], "damaged or cut off"),
        (rezipped(workbook(), lambda xml: xml[:900]), "damaged or cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_is_wrong_or_in_doubt_gets_a_message_with_its_cell(read, content, message):
    with pytest.raises(frp.InputError, match=rf"plants\.csv: .*{message}"):
        read(content)


def test_a_workbook_is_measured_unpacked(read, monkeypatch):
    monkeypatch.setattr("frp.files.sheets.file.MAX_BYTES", 10**6)
    with pytest.raises(frp.InputError, match="unpacked"):
        read(rezipped(workbook(), lambda xml: xml + b" " * 10**6))


@pytest.mark.parametrize(
    ("name", "codec"), [("上海", "gbk"), ("울산", "cp949"), ("Тула", "cp1251"), ("Łódź", "cp1250")]
)
def test_a_stated_encoding_is_used_without_a_notice(read, caplog, name, codec):
    assert read(CLEAN.replace("East", name).encode(codec), encoding=codec).names[1] == name
    assert read(CLEAN.replace("East", name).encode("utf-8-sig"), encoding=codec).names[1] == name
    assert not caplog.text


@pytest.mark.parametrize(
    ("codec", "message"), [("klingon", "no encoding"), ("hex", "no encoding"), ("ascii", "line 1")]
)
def test_a_wrong_encoding_is_refused(read, codec, message):
    with pytest.raises(frp.InputError, match=message):
        read(CLEAN.replace("East", "Łódź"), encoding=codec)
