"""How many facilities of a group stay open."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from frp.problem.arrays import entries
from frp.problem.errors import InputError, located, shown, text, unknown
from frp.problem.numbers import whole_number

FIELDS = ("name", "facilities", "at_least", "at_most")
ALL = "all"
Groups = Mapping[str, Mapping[str, Sequence[str]]]
"""For a heading such as Country: each of its values, with the facilities that have it."""


class OpenCount(NamedTuple):
    name: str
    members: tuple[int, ...]
    at_least: int
    at_most: int

    def __str__(self) -> str:
        least, most, size = self.at_least, self.at_most, len(self.members)
        group = f"the {size} facilities" if self.name == ALL else f"the {size} in {self.name}"
        bounds = [f"at least {least}"] * (least > 0 or most == size) + [f"at most {most}"] * (most < size)
        return f"{f'just {most}' if least == most else ' and '.join(bounds)} of {group} must stay open"

    def record(self, names: Sequence[str]) -> dict[str, Any]:
        """As a file has it, without what goes without saying."""
        fields = (self.name, [names[i] for i in self.members], self.at_least, self.at_most)
        usual = (None, [*names], 0, len(self.members))
        return {key: value for key, value, plain in zip(FIELDS, fields, usual, strict=True) if value != plain}


def counts_of(records: Any, names: Sequence[str]) -> tuple[OpenCount, ...]:
    found, numbers = [], {name: i for i, name in enumerate(names)}
    for k, given in enumerate(entries(records, "open_counts"), start=1):
        record = given.record(names) if isinstance(given, OpenCount) else given
        name = record.get("name") if isinstance(record, Mapping) else None
        with located(f"open count {k} ({name})" if name and isinstance(name, str) else f"open count {k}"):
            found.append(_count(record, k, numbers))
    return tuple(found)


def _count(record: Any, k: int, numbers: Mapping[str, int]) -> OpenCount:
    if not isinstance(record, Mapping):
        raise InputError(f"expected an object with at_least or at_most, found {shown(record)}.")
    for key in record.keys() - FIELDS:
        raise unknown("field", str(key), FIELDS)
    given = {key: value for key, value in record.items() if value is not None}
    members = list(entries(given.get("facilities", ()), "facilities")) or list(numbers)
    for name in members:
        if text(name, "facilities") not in numbers:
            raise unknown("facility", name, numbers)
        if members.count(name) > 1:
            raise InputError(f"facilities: {shown(name)} is named twice.")
    least, most = (whole_number(given.get(key, 0), key) for key in FIELDS[2:])
    if least > (size := len(members)):
        raise InputError(f"at least {least} must stay open, but the group has only {size}.")
    if least > (most := min(most, size) if "at_most" in given else size):
        raise InputError(f"at least {least} must stay open, but at most {most} may.")
    name = text(given.get("name", ALL if size == len(numbers) else f"group {k}"), "name")
    return OpenCount(name, tuple(sorted(numbers[member] for member in members)), least, most)


def wanted(
    rule: str, given: int | Mapping[str, int] | None, names: Sequence[str], groups: Groups
) -> Iterator[OpenCount]:
    """What close_at_most, keep_at_least or keep_at_most asks for: of all, of one group, or of each under a heading."""
    with located("--" + rule.replace("_", "-")):
        for key, value in given.items() if isinstance(given, Mapping) else [(ALL, given)] * (given is not None):
            count = whole_number(value, text(key, "group"))
            for name, members in _called(key, names, groups).items():
                least = max(len(members) - count, 0) if rule == "close_at_most" else count
                limit = {"at_most": count} if rule == "keep_at_most" else {"at_least": least}
                record = {"name": name, "facilities": members, **limit}
                with located(name):
                    yield _count(record, 0, {own: i for i, own in enumerate(names)})


def _called(key: str, names: Sequence[str], groups: Groups) -> Mapping[str, Sequence[str]]:
    single = [(name, members) for each in groups.values() for name, members in each.items()]
    for known in ({ALL: {ALL: names}} | dict(groups)).items(), [(name, {name: own}) for name, own in single]:
        found = [each for name, each in known if name and name.casefold() == key.strip().casefold()]
        if any(each != found[0] for each in found):
            raise InputError(f"{shown(key)} is the name of more than one group.")
        if found:
            return found[0]
    raise unknown("group", key, filter(None, [ALL, *groups, *dict(single)]))
