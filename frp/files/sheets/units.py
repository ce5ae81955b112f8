"""What words such as "EUR k", "kt per year" and "€/100 kg" mean."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from frp.files.sheets.cells import word_set
from frp.problem.errors import InputError, shown


def _each(meanings: dict[Any, str]) -> dict[str, Any]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


SCALES: dict[str, Fraction | int] = _each(
    {
        Fraction(1, 100): "cent cents ct",
        100: "hundred hundreds",
        10**3: "k thousand thousands thous thsd ths tsd tys тыс tausend milliers 千",
        10**4: "万",
        10**5: "lakh lakhs",
        10**6: "m mm mn mln mio million millions 百万",
        10**7: "crore crores",
        10**8: "億",
        10**9: "bn billion billions mrd",
    }
)
CODES = (
    "EUR USD JPY GBP CHF CNY CAD AUD NZD INR SEK NOK DKK PLN CZK HUF RON BRL MXN KRW SGD HKD TWD ZAR RUB TRY ILS THB "
    "VND PHP IDR MYR UAH AED SAR"
)
CURRENCIES: dict[str, str] = {code.lower(): code for code in CODES.split()} | _each(
    {"€": "€", "£": "£", "$": "$ dollar dollars", "¥": "¥ \\", "kr": "kr"}
    | {"EUR": "euro euros", "JPY": "yen 円", "CNY": "yuan rmb 元", "USD": "us$", "CAD": "c$ ca$", "AUD": "a$ au$"}
    | {"NZD": "nz$", "HKD": "hk$", "SGD": "s$", "BRL": "r$", "MXN": "mx$", "TWD": "nt$", "KRW": "₩", "INR": "₹"}
    | {"RUB": "₽", "TRY": "₺", "ILS": "₪", "THB": "฿", "VND": "₫", "PHP": "₱", "UAH": "₴", "PLN": "zł", "CZK": "kč"}
)
SIGNS = {"€": "EUR", "£": "GBP", "$": "USD CAD AUD NZD SGD HKD TWD MXN BRL", "¥": "JPY CNY", "kr": "SEK NOK DKK"}
"""The currencies that each may stand for."""
MEASURES: dict[str, str] = _each(
    {"t": "t tonne tonnes ton tons tonnen トン", "kg": "kg kilo kilos kilogram kilograms", "g": "g gram grams"}
    | {"lb": "lb lbs", "l": "l litre litres liter liters", "hl": "hl", "m2": "m2", "m3": "m3"}
    | {"kWh": "kwh", "MWh": "mwh", "GWh": "gwh", "TWh": "twh"}
    | {"units": "unit units pc pcs piece pieces item items ea stück stk 個 台"}
)
SIZES: dict[str, tuple[str, Fraction | int]] = {
    name: (kind, Fraction(size))
    for kind, sizes in {
        "mass": "g=1 lb=453.59237 kg=1e3 t=1e6",
        "volume": "l=1 hl=100 m3=1e3",
        "energy": "kWh=1 MWh=1e3 GWh=1e6 TWh=1e9",
        "months": "month=1 quarter=3 year=12",
    }.items()
    for name, size in (pair.split("=") for pair in sizes.split())
}
"""What can be converted. Days and weeks cannot, since not all of them are worked."""
PERIODS: dict[str, str] = _each(
    {"year": "year yr annum annual annually yearly jahr 年 年間", "quarter": "quarter quarterly qtr"}
    | {
        "month": "month monthly mo mth monat 月 月間",
        "week": "week weekly wk",
        "day": "day daily 日",
        "hour": "hour hourly hr",
    }
)
SHORT_PERIODS = {"a": "year", "y": "year", "d": "day", "h": "hour"}
PER = word_set("/ per pro par je por")
FILLERS = word_set(
    "in of the is are all given shown stated expressed x × i j cost costs volume volumes quantity amount amounts "
    "figures values metric current actual today present now estimated est approx avg average max maximum nameplate "
    "installed rated fy de d en"
)
"""They say nothing of the unit."""
PART_OF_A_YEAR = re.compile(r"\b(?:[ymq]td|h[12]|q[1-4]|(?:[2-9]|1[01])m)\b")
"""It is never converted unasked: only the user knows whether the rest of the year is like it."""
ABBREVIATIONS = {
    r"\byear.to.date\b": "ytd",
    r"\b0?([2-9]|1[01])[ -]months?\b": r"\1m",
    r"\bm[./] ?t\b": "mt",
    r"\bmiles(?= (de\b|€|eur|t\b|ton))": "k",  # Spanish for thousands
    r"\bp\.? ?a\b\.?": "/year",
    r"\b(k?t)p([ady])\b": r"\1/\2",
    r"\b(kt|kilotonnes?|kilotons?)\b": "k t",
    r"\bmegatonnes?\b": "million t",
    r"(?<!per )(?<!pro )(?<!par )(?<!je )(?<!/ )(?<!/)\bt ?(€|eur\b)": r"k \1",  # German for thousands
    rf"\b([km])({CODES.lower().replace(' ', '|')})\b": r"\1 \2",
    rf"\b({CODES.lower().replace(' ', '|')})(k|m|mn|bn)\b": r"\1 \2",
    r"\b(?:10\^|1e)([369])\b": lambda found: "1" + "0" * int(found[1]),
    r"(?<!\d)[1]?(?:[ ,.'\u2019]?000)+s?(?!\d)": lambda found: " 1" + "0" * found[0].count("0") + " ",
}
WORD = re.compile(
    rf"{PART_OF_A_YEAR.pattern}|\b(?:us|a|au|c|ca|nz|hk|s|r|mx|nt)\$|m[23]\b|百万|[千万億円元]"
    r"|[^\W\d_千万億円元]+|\d+|[^\w\s.,:;'\u2019\"()\[\]{}*※\-–—]"
)


class Unit(NamedTuple):
    """`scale` × `currency` or `measure`, for each `per_scale` × `per`, in each `period`."""

    scale: Fraction | int = 1
    currency: str = ""
    measure: str = ""
    per_scale: Fraction | int = 1
    per: str = ""
    """A measure, or a word that we don't know."""
    period: str = ""
    unknown: tuple[str, ...] = ()


def normalised(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("10³", "1000").replace("10⁶", "1000000"))


def words_of(text: str) -> list[str]:
    text = normalised(text[:300]).replace("_", " ").replace("\u200b", "").replace("\ufeff", "")
    text = re.sub(r"\bMt\b", "megatonne", text).casefold()  # MT and mt may be a metric ton, so they stay unknown
    for pattern, longer in ABBREVIATIONS.items():
        text = re.sub(pattern, longer, text)  # type: ignore[call-overload]
    return WORD.findall(text)


@lru_cache(maxsize=10_000)
def unit_of(words: tuple[str, ...], *, of_money: bool) -> Unit:
    """Whatever is said twice in different ways, or is not known, is `unknown`."""
    found: dict[str, Any] = {}
    if words[:1] == ("/",) and {*words} & {*(CURRENCIES if of_money else MEASURES)}:  # as in "Cost / k€"
        words = words[1:]
    unknown, is_below = [], False
    value: Any
    for k, word in enumerate(words):
        scale = SCALES.get(word) or (int(word) if re.fullmatch("10{2,12}", word) else None)
        is_alone = not {*words} & {*CURRENCIES, *MEASURES}
        if word in ("m", "mm") and (is_below or (is_alone and not of_money)):
            scale = None  # it may be a length
        period = PERIODS.get(word) or (SHORT_PERIODS.get(word) if is_below else None)
        if word in PER or (word == "a" and PERIODS.keys() & words[k + 1 : k + 2]):
            is_below = True
            continue
        if period:
            key, value, is_below = "period", period, False
        elif scale:
            key, value = "per_scale" if is_below else "scale", scale
        elif word in CURRENCIES:
            key, value = "currency", CURRENCIES[word]
        elif word in FILLERS or re.fullmatch(r"(19|20)\d\d", word) or (word.isdigit() and k and words[k - 1] == "fy"):
            continue
        elif is_below:
            key, value, is_below = "per", MEASURES.get(word, word), False
        elif word in MEASURES:
            key, value = "measure", MEASURES[word]
        else:
            key, value = "", word
        if not key or (
            found.setdefault(key, value) != value and not (key == "currency" and are_alike(value, found[key]))
        ):
            unknown.append(word)
    return Unit(**found, unknown=tuple(unknown))


def unit_in(text: str, *, of_money: bool = True) -> Unit:
    return unit_of(tuple(words_of(text)), of_money=of_money)


def spelled(unit: Unit) -> str:
    """As `unit_in` reads it back, without what is unknown."""
    above = label(unit.scale, unit.currency or unit.measure, of_money=bool(unit.currency))
    below = filter(None, [label(unit.per_scale, unit.per, of_money=False), unit.period])
    return "/".join([above or "x", *below])


def are_alike(currency: str, other: str) -> bool:
    return bool({*SIGNS.get(currency, currency).split()} & {*SIGNS.get(other, other).split()})


def label(scale: Fraction | int, name: str, *, of_money: bool) -> str:
    """As results give a unit, and as `unit_of` reads it back."""
    if scale == 1:
        return name
    if (scale, name) == (1000, "t"):
        return "kt"
    word = {Fraction(1, 100): "cent", 100: "hundred", 10**3: "thousand", 10**6: "million", 10**9: "billion"}.get(scale)
    if not word:
        return f"x {scale} {name}".strip()
    if of_money and name:
        return f"{name} {'k' if word == 'thousand' else word}"
    return f"{word} {name}" if name else f"{word}s"


def redefined(unit: Unit, definitions: Mapping[str, str]) -> tuple[Unit, Fraction]:
    """With what `--unit` says, such as "GBP=1.25 EUR" or "250 days=1 year". The factor is for the numbers."""
    factor = Fraction(1)
    for sides in definitions.items():
        (old_count, old), (new_count, new) = map(_quantity, sides)
        size, names = new_count / old_count, {old.currency, old.measure, old.period, " ".join(old.unknown)} - {""}
        if names & {unit.period} or any(name.removesuffix("s") == unit.per.removesuffix("s") for name in names):
            unit = unit._replace(**{"period" if unit.period in names else "per": ""})  # type: ignore[arg-type]
            new = Unit(per_scale=new.scale, per=new.measure or " ".join(new.unknown), period=new.period)
            size = 1 / size
        elif old.unknown and {*old.unknown} <= {*unit.unknown}:
            unit = unit._replace(unknown=tuple(word for word in unit.unknown if word not in old.unknown))
            size = 1 / size if new.period and not new.measure else size
        elif (old.currency and are_alike(old.currency, unit.currency)) or unit.measure in names:
            unit = unit._replace(currency="", measure="")
        else:
            continue
        scales = {"scale": unit.scale * new.scale, "per_scale": unit.per_scale * new.per_scale}
        said = {key: value for key, value in new._asdict().items() if value and key != "unknown"}
        unit, factor = unit._replace(**said | scales, unknown=unit.unknown + new.unknown), factor * size  # type: ignore[arg-type]
    return unit, factor


def _quantity(text: str) -> tuple[Fraction, Unit]:
    found = re.fullmatch(r"(?s)\s*(?:(\d{1,15}(?:\.\d{1,15})?)(?:/(\d{1,15}(?:\.\d{1,15})?))?(?: +|$))?(.*)", text)
    assert found
    above, below = (Fraction(part or 1) for part in found.groups()[:2])
    if not (above and below) or re.match(r"[-.]|\d+[,./]", found[3]) or not text.strip():
        raise InputError(f'--unit: expected a number above 0 and a unit, as in "GBP=1.25 EUR", found {shown(text)}.')
    words = (word[:-1] if word[:-1] in PERIODS and word[-1] == "s" else word for word in words_of(found[3]))
    return above / below, unit_of(tuple(words), of_money=True)
