"""Which field of an instance a heading names, and in what unit."""

import re
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from frp.files.sheets.cells import folded
from frp.files.sheets.units import MEASURES, Unit, normalised, unit_of, words_of
from frp.problem.instance import COLUMNS, MORE_COLUMNS

REQUIRED = ("name", *COLUMNS)
BUDGETS = ("budget", "budget_ratio")
WAYS = {
    "fixed_cost": ("fixed_cost", "unit_fixed_cost"),
    "variable_cost": ("variable_cost", "total_variable_cost"),
    "output": ("output",),
    "capacity": ("capacity", "spare_capacity", "utilisation"),
}
"""The fields that each of an instance's numbers can be had from."""
NUMBER_FROM = {way: name for name, ways in WAYS.items() for way in ways}
COSTS, GOODS = (*WAYS["fixed_cost"], *WAYS["variable_cost"]), ("output", "capacity", "spare_capacity")
PLACES = ("latitude", "longitude", "coordinates")
MONEY, FOR_EACH_UNIT = (*COSTS, "budget", "closing_cost", "extra_cost", "freight"), ("variable_cost", "unit_fixed_cost")
SUMMED = ("fixed_cost", "total_variable_cost", *GOODS)
"""What a row of totals adds up."""
RULES = ("must_stay_open", "must_close", "may_close", "must")
"""The first three hold yes or no, and the last holds open or close."""

OWN = {
    "name": "name facility facilityname 施設 施設名",
    "fixed_cost": "fixedcost fixedcosts cf 固定費",
    "variable_cost": "variablecost variablecosts cv 変動費",
    "output": "output q 生産量",
    "capacity": "capacity qmax 生産能力上限",
}
"""These come before any other heading for the field."""
_PLACE, _MADE = "(plant|site|factory|facility|works|mill|depot|branch)", "(output|production|volume|throughput)"
_OPEN, _CLOSE = "((stay|remain|keep|be|bekept)open|bekept|stay|remain|keep)", "(be)?(closed?|shut)(down)?"
_MUST = "(must|hasto|needsto|shall|should|to|always|forced?(to)?|required(to)?)"
_EXTRA = "(extra|additional|added|overtime|surge|expansion|expandable)"
USUAL = {
    "name": f"{_PLACE}(s|name)?|facilities|factories|production{_PLACE}|werk|standort|usine|planta|工場名?|拠点",
    "fixed_cost": "(total)?(fix(ed)?(operating)?(costs?|expenses?|charges?|overheads?)?|overheads?(costs?)?"
    "|costs?fixed)|fixkosten|coûts?fixes?|costos?fijos?",
    "variable_cost": "(unit)?(var|variable|marginal)(unit|production)?costs?|variable|costs?variable"
    "|unit(production)?costs?|variablekosten|stückkosten|coûts?variables?|costos?variables?",
    "output": f"(total)?({_MADE}|production(output|volume|quantity)|outputvolume"
    "|(units|quantity|volume)(made|produced))|produktion|producción",
    "capacity": f"(total|{_MADE}|{_PLACE})?capacity|max(imum)?{_MADE}|{_MADE}(max(imum)?|limit)"
    "|kapazität|capacité|capacidad|生産能力",
    "total_variable_cost": "total(var|variable)(production)?costs?",
    "spare_capacity": "(spare|free|unused|idle|excess|remaining)capacity|headroom",
    "utilisation": "(capacity)?utili[sz]ation(rate)?|capacityused|load(factor)?|auslastung|稼働率",
    "closing_cost": "(oneoff|onetime)?(closing|closure|closedown|shutdown|exit|restructuring)"
    "(costs?|charges?|expenses?)(oneoff|onetime|once)?|costs?(ofclosing|ofclosure|toclose)"
    "|(schliessungs|stilllegungs)kosten|閉鎖費用?",
    "extra_capacity": f"(max(imum)?)?{_EXTRA}capacity|capacity(expansion|extension)|zusatzkapazität",
    "extra_cost": f"{_EXTRA}(capacity)?(unit)?(costs?|price|premium|surcharge)"
    f"|(costs?|price)(of|for){_EXTRA}(capacity)?",
    "latitude": "lat(itude|itud)?|breitengrad|緯度",
    "longitude": "lon(g|gitude|gitud)?|lng|längengrad|経度",
    "coordinates": "(gps|geo)?coordinates|gps|lat(itude)?/?(lon|long|longitude|lng)",
    "budget": "(total)?budget|予算",
    "budget_ratio": "budgetratio",
    "must_stay_open": f"{_MUST}?{_OPEN}|{_MUST}open|(mustnot|mustnt|cannot|cant|maynot|donot|dont|never|notto){_CLOSE}"
    "|protected|mandatory|noclosure",
    "must_close": f"{_MUST}{_CLOSE}|close|(forced|mandatory)closure|(mustnot|cannot){_OPEN}",
    "may_close": f"(can|may|allowedto){_CLOSE}|close?able",
    "must": "must|rules?",
}
LAST_RESORT = {
    "name": f"location|city|town|{_PLACE}?(id|code)",
    "output": "quantity|qty|produced",
    "capacity": "max(imum)?",
}
COST_PER = "(production|operating|manufacturing)?costs?"
"""With "per tonne" or the like, it is the variable cost."""
IN_WORDS = {
    "fixed_cost": "the fixed cost",
    "unit_fixed_cost": "the fixed cost of a unit",
    "variable_cost": "the variable cost",
    "total_variable_cost": "the variable cost of all output",
    "output": "the output",
    "capacity": "the capacity",
    "spare_capacity": "the spare capacity",
    "utilisation": "the utilisation",
    "closing_cost": "the closing cost",
    "extra_capacity": "the extra capacity",
    "extra_cost": "the price of extra capacity",
    "freight": "freight",
}
NO_AMOUNT = re.compile(
    r"(?i)revenue|sales(?! vol)|turnover|umsatz|price|margin|profit|ebit|contribution|asset|book|headcount|employees"
    r"|staff$|\b(fte|id|code|no|number|zip|lat|lon|lng|area|built|opened)\b|latitude|longitude|^year$|cost cent"
    r"|^(of which|thereof|davon|dont)\b"
)
"""The heading of a column of numbers that is surely none of ours. Such words only ever spare a question."""
GONE = re.compile(r"(?i)\b(closed|sold|divested|mothballed|inactive|idle|planned|proposed|discontinued|exclude)")
CHOSEN, LOOSE = -1, 9
"""The ranks of a heading that the user has explained, and of one that names a field among words that we don't know."""


class Meaning(NamedTuple):
    field: str
    rank: int
    """Of two headings for one field, the lower rank is taken."""
    words: tuple[str, ...]
    """The rest of the heading."""

    @property
    def unit(self) -> Unit:
        """Only a variable cost is changed by being a total, unless it is said to be for each unit."""
        unit = unit_of(self.words, of_money=self.field in MONEY)
        idle = ("total", "sum") if self.field != "variable_cost" or unit.per else ()
        return unit._replace(unknown=tuple(word for word in unit.unknown if word not in idle))

    def by_its_unit(self) -> "Meaning":
        """A fixed cost in EUR/t is for each unit, and a variable cost in EUR/year is a total."""
        is_for_each = self.unit.per_scale != 1 or self.unit.per in MEASURES.values()
        if self.field in ("fixed_cost", "total_variable_cost") and is_for_each:
            return self._replace(field="unit_fixed_cost" if self.field == "fixed_cost" else "variable_cost")
        if self.field == "variable_cost" and self.unit.period and not (is_for_each or self.unit.per):
            return self._replace(field="total_variable_cost")
        return self


_OWN = {heading: field for field, headings in OWN.items() for heading in headings.split()}
_USUAL, _LAST_RESORT = (
    re.compile("|".join(f"(?P<{field}>{words})" for field, words in table.items())) for table in (USUAL, LAST_RESORT)
)


@lru_cache(maxsize=100_000)
def meaning_of(heading: str) -> Meaning | None:
    """Beside a field's name it may have a unit. Unknown words may stand only in brackets, or after a comma."""
    if len(heading) > 300:
        return None
    main, aside = split_off_unit(heading)
    whole = _within(words_of(heading))
    if (field := _OWN.get(folded(main))) and (whole is None or whole.field == field):
        return Meaning(field, 0 if re.fullmatch(r"([(\[].*)?", aside, re.S) else 1, tuple(words_of(aside)))
    if whole is None and aside and (found := _within(words_of(main))):
        return Meaning(found.field, found.rank + 1, (*found.words, *words_of(aside)))
    return whole


def topic_of(heading: str) -> Meaning | None:
    """Failing that, the field that it seems to be about, as "Volume BUD FY26" is."""
    found = meaning_of(heading) or _within(words_of(heading), is_loose=True)
    return found and found.by_its_unit()


def split_off_unit(heading: str) -> tuple[str, str]:
    heading = normalised(heading)
    start = re.search(r"(?<=.)([(\[,]| in )", heading, re.S)
    return (heading[: start.start()], heading[start.start() :]) if start else (heading, "")


def _within(words: list[str], *, is_loose: bool = False) -> Meaning | None:
    """The longest run of words that names a field, if all the others are a unit."""
    spans = combinations(range(len(words) + 1), 2) if len(words) <= 14 else ()
    for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
        phrase, rest = "".join(words[start:end]), (*words[:start], *words[end:])
        if field := _OWN.get(phrase):
            found = Meaning(field, 1, rest)
        elif match := _USUAL.fullmatch(phrase) or _LAST_RESORT.fullmatch(phrase):
            found = Meaning(str(match.lastgroup), 2 if match.re is _USUAL else 4, rest)
        elif re.fullmatch(COST_PER, phrase) and unit_of(rest, of_money=True).per:
            found = Meaning("variable_cost", 2, rest)
        else:
            continue
        if found.field == "variable_cost" and "unit" in phrase and not found.unit.per:
            found = found._replace(words=(*rest, "per", "unit"))
        if is_loose:
            if found.field in (*NUMBER_FROM, *MORE_COLUMNS) and found.rank < 4 and len(phrase) > 2:
                return found._replace(rank=LOOSE)
        elif found.field in (*NUMBER_FROM, *MORE_COLUMNS, "budget"):
            if not set(found.unit.unknown) - ({"%"} if found.field == "utilisation" else set()):
                return found
        elif set(rest) <= {
            "?",
            "%",
            "/",
            "y",
            "n",
            "yes",
            "no",
            *["°", "deg", "degrees", "decimal", "e"] * (found.field in PLACES),
        }:
            return found._replace(words=())
    return None
