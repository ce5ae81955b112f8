"""Check a proof that a plan is optimal, or that no plan is feasible. docs/proofs.md has the theorem and the format.

    python -I -S checker.py INSTANCE.json PLAN.json PROOF        exit status 0: proven. 1: not proven
        --within GAP           it is enough that the plan is so near the optimum: 0.001 for 0.1%
        --keep-output SHARE    the optimum is the cheapest plan that keeps this share of today's output

A plan gives each facility i a target j, which must be open; j = i keeps i open. Each claim says that no plan has an
OFV of at least `floor` for a cost of at most `budget`. Call a plan that does a *rival*. The proof splits the plans into
nodes, and shows that no node holds a rival. This file uses only the standard library, and only exact arithmetic.
"""

import json
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, lcm
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

ALMOST = 1 - Fraction(1, 10**9)  # the tolerance: a is at most b if a × ALMOST ≤ b
NUMBER = re.compile(rb"-?[0-9]{1,400}(\.[0-9]{1,400})?([eE][-+]?[0-9]{1,3})?")
LARGEST_JSON, LARGEST_PROOF, LONGEST_LINE, DEEPEST, MOST_TRIES, MOST_FACILITIES = (
    10**8,
    10**9,
    10**6,
    5000,
    50_000,
    2000,
)
COLUMNS = ("fixed_cost", "variable_cost", "output", "capacity")


class Rejected(Exception):
    """Why nothing is proven."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


# ---- The instance, the plan, and the claims. Numbers are kept as the bytes that spell them until they are needed.


def number(text: object, what: str) -> Fraction:
    if not (isinstance(text, bytes) and NUMBER.fullmatch(text)):
        raise Rejected(f"{what} is not a number of up to 400 digits")
    require((value := Fraction(text.decode())) >= 0, f"{what} is negative")
    return value


def index(text: object, count: int, what: str = "a facility") -> int:
    require((value := number(text, what)) < count and value.denominator == 1, f"{what} is not one of 0 to {count - 1}")
    return int(value)


def parse_json(data: bytes, what: str) -> dict[str, Any]:
    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), f"{what} has a field twice")
        return dict(pairs)

    require(len(data) <= LARGEST_JSON, f"{what} is larger than {LARGEST_JSON:,} bytes")
    try:
        found = json.loads(data, parse_int=str.encode, parse_float=str.encode, object_pairs_hook=record)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"{what} is not valid JSON: {error}") from None
    require(isinstance(found, dict), f"{what} is not a JSON object")
    return dict(found)


def listed(value: Any, count: int, what: str) -> list[Any]:
    require(isinstance(value, list) and len(value) == count, f"{what} must have {count} entries")
    return list(value)


class Problem:
    """An instance in whole numbers: each output is multiplied by `output_scale`, and each cost by `cost_scale`."""

    def __init__(self, data: dict[str, Any]) -> None:
        known, rows = {"format", "name", "budget", "budget_ratio", "facilities", "transfer"}, data.get("facilities", [])
        require(number(data.get("format"), "the instance's format") in (1, 2), "the instance is not of format 1 or 2")
        require(data.keys() <= known, "the instance has an unknown field")
        require(
            isinstance(rows, list) and 1 <= len(rows) <= MOST_FACILITIES, "the instance needs 1 to 2,000 facilities"
        )
        for i, row in enumerate(rows):
            require(isinstance(row, dict) and row.keys() <= {"name", "must", *COLUMNS}, f"facility {i} is malformed")
            require(row.get("must") in (None, "open", "close"), f'"must" of facility {i} is not "open" or "close"')
        n = self.n = len(rows)
        fixed, variable, output, capacity = (
            [number(row.get(key), f"{key} of facility {i}") for i, row in enumerate(rows)] for key in COLUMNS
        )
        given = [key for key in ("budget", "budget_ratio") if data.get(key) is not None]
        require(len(given) == 1, "the instance must have either a budget or a budget_ratio")
        today = sum(fixed) + sum(v * q for v, q in zip(variable, output, strict=True))
        budget = number(data[given[0]], given[0]) * (today if given == ["budget_ratio"] else 1)
        self.options, rates = _choices(rows, data.get("transfer"))

        self.output_scale = _denominator(output + capacity) * _denominator([r for row in rates for r in row.values()])
        self.cost_scale = _denominator(fixed + variable) * self.output_scale
        self.budget = budget * self.cost_scale
        self.fixed = [int(f * self.cost_scale) for f in fixed]
        self.variable = [int(v * self.cost_scale / self.output_scale) for v in variable]
        self.capacity = [int(c * self.output_scale) for c in capacity]
        supply = [int(q * self.output_scale) for q in output]
        self.output_today = sum(supply)
        self.own = [min(supply[j], self.capacity[j]) * (self.options[j] >> j & 1) for j in range(n)]
        self.gain = [[0] * n for _ in range(n)]  # [j][i]: what i's move adds at j, up to j's spare capacity
        for i, row in enumerate(rates):
            for j, r in row.items():
                self.gain[j][i] = min(supply[i] * r.numerator // r.denominator, self.capacity[j] - self.own[j])

    def score(self, plan: Sequence[int]) -> tuple[int, int]:
        """The OFV and the cost of a plan whose targets are open."""
        made = {j: self.own[j] for j in plan}
        for i, j in enumerate(plan):
            made[j] = min(made[j] + self.gain[j][i], self.capacity[j])
        return sum(made.values()), sum(self.fixed[j] + self.variable[j] * made[j] for j in made)


def _choices(rows: list[dict[str, Any]], transfer: Any) -> tuple[list[int], list[dict[int, Fraction]]]:
    """For each facility: a bit for each target that the rules allow, and the rate of each such move."""
    n, options, rates, parsed = len(rows), list[int](), list[dict[int, Fraction]](), dict[str, Fraction]()
    table = [[transfer] * n] * n if isinstance(transfer, bytes) or n == 1 else listed(transfer, n, "transfer")
    for i, row in enumerate(table):
        rates.append({})
        for j, text in enumerate(listed(row, n, f"transfer[{i}]")):
            if j != i and text is not None and rows[i].get("must") != "open" and rows[j].get("must") != "close":
                if (key := repr(text)) not in parsed:
                    parsed[key] = number(text, f"transfer[{i}][{j}]")
                    require(parsed[key] <= 1, f"transfer[{i}][{j}] is above 1")
                rates[i][j] = parsed[key]
        options.append(sum(1 << j for j in rates[i]) + (rows[i].get("must") != "close") * (1 << i))
    return options, rates


def _denominator(values: list[Fraction]) -> int:
    return lcm(*{value.denominator for value in values})


class Claim(NamedTuple):
    name: str
    floor: int
    budget: int


def claims_of(problem: Problem, assignment: Any, share: Fraction | None = None) -> list[Claim]:
    """What must be shown of this plan. With no plan, it is that none is within the budget, or keeps the share."""
    budget, enough = floor(problem.budget / ALMOST), ceil((share or 0) * problem.output_today * ALMOST)
    if assignment is None:
        dearest = sum(problem.fixed) + sum(v * c for v, c in zip(problem.variable, problem.capacity, strict=True))
        return [Claim("budget", 0, budget) if share is None else Claim("share", enough, dearest)]
    plan = [index(j, problem.n, "a target in the plan") for j in listed(assignment, problem.n, "the assignment")]
    for i, j in enumerate(plan):
        require(plan[j] == j and problem.options[i] >> j & 1, f"the plan is not feasible: {i} may not choose {j}")
    ofv, cost = problem.score(plan)
    less = ceil(cost * ALMOST) - 1
    if share is not None:
        require(ofv >= enough, "the plan does not keep the share")
        return [Claim("keep", enough, less)]
    require(cost <= budget, "the plan is not feasible: it is over the budget")
    return [Claim("output", floor(ofv / ALMOST) + 1, budget), Claim("cost", ceil(ofv * ALMOST), less)]


def weakened(problem: Problem, claim: Claim, bound: Fraction) -> Claim:
    """To say only that no rival has more output than the bound or, if it is about cost, costs less."""
    if claim.name == "output":
        return claim._replace(floor=max(claim.floor, floor(bound * problem.output_scale) + 1))
    return claim._replace(budget=min(claim.budget, ceil(bound * problem.cost_scale) - 1))


def tightened(problem: Problem, claim: Claim, output_step: int, cost_step: int) -> Claim:
    """An OFV or a cost is a sum of at most 2n terms. If they are all near multiples of a step, then so is the sum."""
    terms = [
        {own, *gains, min(capacity, own + sum(gains))}
        for own, gains, capacity in zip(problem.own, problem.gain, problem.capacity, strict=True)
    ]
    costs = [v * term for v, own_terms in zip(problem.variable, terms, strict=True) for term in own_terms]

    def down_from(limit: int, step: int, values: list[int]) -> int:
        error = 2 * problem.n * max(min(value % step, -value % step) for value in values)
        return min((limit + error) // step * step + error, limit)

    outputs = [term for own_terms in terms for term in own_terms]
    least = claim.floor and max(claim.floor, min(filter(None, outputs), default=0))  # any output is a term or more
    least = -down_from(-least, output_step, outputs)
    return Claim(claim.name, least, down_from(claim.budget, cost_step, problem.fixed + costs))


# ---- Nodes.


class Node(NamedTuple):
    """A set of plans."""

    options: list[int]  # bit j of options[i]: i may choose j
    counts: list[range]  # how many facilities of each group are open; group 0 is all of them
    makes: list[range]  # what each facility makes, if it is open

    def copy(self) -> "Node":
        return Node(self.options.copy(), self.counts.copy(), self.makes.copy())


def split(problem: Problem, node: Node, kind: bytes, first: bytes, second: bytes) -> tuple[Node, Node]:
    """Each plan of the node is in one of the two parts."""
    yes, no = node.copy(), node.copy()
    if kind == b"move":
        i, j = index(first, problem.n), index(second, problem.n)
        yes.options[i] &= 1 << j
        no.options[i] &= ~(1 << j)
    elif kind == b"count":
        g = index(first, len(node.counts), "the group")
        yes.counts[g], no.counts[g] = _cut(node.counts[g], index(second, problem.n + 1, "the count"))
    else:
        require(kind == b"makes", "a split is on move, count or makes")
        j = index(first, problem.n)
        yes.makes[j], no.makes[j] = _cut(node.makes[j], ceil(number(second, "the amount") * problem.output_scale))
    return yes, no


def _cut(whole: range, at: int) -> tuple[range, range]:
    return range(max(whole.start, at), whole.stop), range(whole.start, min(whole.stop, at))


def settle(problem: Problem, node: Node) -> tuple[list[int], list[list[int]]]:
    """Remove options that no plan of the node uses. A facility is *free* while it has several.

    Returns, for each j, what it makes if it is open and no free facility joins it, and the free ones that may.
    """
    options, gain, capacity = node.options, problem.gain, problem.capacity
    while True:
        before, base = options.copy(), problem.own.copy()
        free = [i for i, bits in enumerate(before) if bits.bit_count() > 1]
        sources = [[i for i in free if before[i] >> j & 1 and i != j] for j in range(problem.n)]
        may_open = sum(bits & 1 << j for j, bits in enumerate(before))
        for i, bits in enumerate(before):
            options[i] &= may_open  # a target must be open
            if bits.bit_count() == 1:
                j = bits.bit_length() - 1
                options[j] &= bits
                base[j] = min(base[j] + gain[j][i], capacity[j])
        for j, makes in enumerate(node.makes):
            if makes.start > 0 or makes.stop <= capacity[j]:
                most = min(base[j] + sum(gain[j][i] for i in sources[j]), capacity[j])
                too_much = [i for i in sources[j] if min(base[j] + gain[j][i], capacity[j]) >= makes.stop]
                for i in too_much + [j] * (most < makes.start or base[j] >= makes.stop):
                    options[i] &= ~(1 << j)
        if options == before:
            return base, sources


# ---- The Lagrangian bound.


class Bound:
    """Take any weights α, λ ≥ 0, and any price for each free facility. Each rival in the node has

        0 ≤ α·(OFV − floor) + λ·(budget − cost) = λ·budget − α·floor + Σ prices + Σ over open j of j's part

    where j's part is α·made − λ·(its cost) − the prices of those who choose j. The proof states a *value* for each j,
    and it is checked that no choice of sources gives j a larger part. So if the *surplus*, the right side with the
    best values that may be open together, is negative, then the node holds no rival.
    """

    def __init__(self, problem: Problem, claim: Claim, groups: list[list[int]], node: Node, words: list[bytes]) -> None:
        n = problem.n
        require(len(words) == 2 * n + 2, f"prices takes two weights, {n} prices and {n} values")
        require(
            all(len(w) <= 400 and w.removeprefix(b"-").isdigit() for w in words[2:]),
            "a price or value is not a whole number of up to 400 digits",
        )
        weights = [
            number(words[0], "a weight") / problem.output_scale,
            number(words[1], "a weight") / problem.cost_scale,
        ]
        scale = _denominator(weights)
        alpha, lam = (int(weight * scale) for weight in weights)
        base, self.sources = settle(problem, node)
        self.gain, self.groups, self.node = problem.gain, groups, node.copy()
        self.price = [int(words[2 + i]) * scale * (node.options[i].bit_count() > 1) for i in range(n)]
        self.value = [int(word) * scale for word in words[2 + n :]]
        self.constant = lam * claim.budget - alpha * claim.floor + sum(self.price)
        self.sacks: dict[int, tuple[int, int, int]] = {}  # a unit's worth, the room, and the most that sources may add
        for j in (j for j in range(n) if node.options[j] >> j & 1):
            # Where a split gave j a least amount, extra × (made − least) is never negative, so it may be added.
            extra = (alpha + lam * problem.variable[j]) * (node.makes[j].start > 0)
            worth, least = alpha - lam * problem.variable[j] + extra, max(node.makes[j].start, base[j])
            alone = worth * base[j] - extra * least - lam * problem.fixed[j] - self.price[j]
            self.sacks[j] = worth, problem.capacity[j] - base[j], self.value[j] - alone
            require(not can_exceed(self._items(j), *self.sacks[j]), f"facility {j} can have more than its value")

    def _items(self, j: int, without: int = -1) -> list[tuple[int, int]]:
        return [(self.gain[j][i], self.price[i]) for i in self.sources[j] if i != without]

    def surplus(self, opened: int = -1, closed: int = -1) -> int:
        """Of the plans that open one facility, or close one. It is −1 if the counts cannot be met."""
        options, counts, sure, optional = self.node.options, self.node.counts, list[int](), list[int]()
        for g, members in enumerate(self.groups, start=1):
            values: dict[bool, list[int]] = {True: [], False: []}
            for j in members:
                if j in self.sacks and j != closed:
                    values[j == opened or options[j] == 1 << j].append(self.value[j])
            if not (best := _best(values[True], values[False], counts[g])):
                return -1
            sure, optional = sure + best[0], optional + best[1]
        best = _best(sure, optional, counts[0])
        return self.constant + sum(best[0]) + sum(value for value in best[1] if value > 0) if best else -1

    def bars(self, i: int, j: int, surplus: int) -> bool:
        """Whether a move from i to j lowers j's part by more than this surplus, which is that with j open."""
        worth, room, most = self.sacks[j]
        used = min(self.gain[j][i], room)
        if self.price[i] - max(worth, 0) * used > surplus:  # without i, j's part would be so much larger
            return True
        return not can_exceed(self._items(j, i), worth, room - used, most - surplus - 1 - worth * used + self.price[i])


def _best(sure: list[int], optional: list[int], count: range) -> tuple[list[int], list[int]] | None:
    """To have `count` values, the best optional ones become sure, and the worst are dropped."""
    fewest, most = max(count.start - len(sure), 0), min(count.stop - 1 - len(sure), len(optional))
    ranked = sorted(optional, reverse=True)
    return (sure + ranked[:fewest], ranked[fewest:most]) if fewest <= most else None


def can_exceed(items: list[tuple[int, int]], worth: int, room: int, limit: int) -> bool:
    """Whether some set of (gain, price) items has worth × min(room, Σ gain) − Σ price > limit. A knapsack problem."""
    if worth <= 0:  # then worth × min(a, b) = max(worth × a, worth × b)
        full = worth * room - sum(price for _, price in items if price < 0)
        return max(full, sum(max(worth * gain - price, 0) for gain, price in items)) > limit
    for gain, price in items:
        if price <= 0:  # taking it never hurts
            room, limit = room - min(gain, room), limit - worth * min(gain, room) + price
    items = [(min(gain, room), price) for gain, price in items if 0 < price < worth * min(gain, room)]
    items.sort(key=lambda item: item[1] * room**2 // item[0])  # by price a unit: unequal ones differ by ≥ 1 / room²
    to_try = [(0, room, limit)]
    for _ in range(MOST_TRIES):
        k, room, limit = to_try.pop()
        if limit < 0:
            return True
        if k < len(items) and _at_best(items[k:], worth, room) > limit:
            gain, price = items[k]
            to_try += [(k + 1, room, limit), (k + 1, room - min(gain, room), limit - worth * min(gain, room) + price)]
        if not to_try:
            return False
    raise Rejected(f"a knapsack problem needs more than {MOST_TRIES:,} tries")


def _at_best(items: list[tuple[int, int]], worth: int, room: int) -> int:
    """No set of one or more items is worth more than if items could be cut, or if the cheapest filled the room."""
    total, filled = 0, worth * room - min(price for _, price in items)
    for gain, price in items:
        total += (worth * gain - price) * min(gain, room) // gain
        if (room := room - gain) <= 0:
            break
    return min(total, filled)


# ---- The proof.


def check_tree(problem: Problem, claim: Claim, groups: list[list[int]], steps: Iterator[list[bytes]]) -> None:
    """Any rival is in one of `nodes`. Steps apply to the last, and only `done` takes one away."""
    n, bound = problem.n, None
    counts = [range(1, n + 1)] + [range(n + 1)] * len(groups)
    nodes = [Node(problem.options.copy(), counts, [range(capacity + 1) for capacity in problem.capacity])]
    while nodes:
        node, (step, *words) = nodes[-1], next(steps)
        if step == b"prices":
            require(bound is None or bound.node != node, "the prices before these were not used")
            bound = Bound(problem, claim, groups, node, words)
        elif step == b"split" and len(words) == 3:
            require(len(nodes) < DEEPEST, f"the splits are nested more than {DEEPEST:,} deep")
            nodes[-1:], bound = reversed(split(problem, node, *words)), None
        elif step == b"done" and not words:
            require(
                (bound and bound.surplus() < 0) or _is_settled(problem, claim, node), "this node may hold a better plan"
            )
            nodes[-1:], bound = [], None
        elif step in (b"open", b"close", b"bar") and words and bound:
            _remove(bound, node, step, *(index(word, n) for word in words))
        else:
            raise Rejected(f'this is no step here, where the claim "{claim.name}" has nodes left')


def _remove(bound: Bound, node: Node, step: bytes, j: int, *sources: int) -> None:
    require(bool(sources) == (step == b"bar"), "bar takes a target and its sources, and open or close one facility")
    require(node.options[j] >> j & 1, f"facility {j} is closed already")
    if step == b"open":
        require(node.options[j] != 1 << j and bound.surplus(closed=j) < 0, f"it does not follow that {j} is open")
        node.options[j] = 1 << j
    elif step == b"close":
        require(bound.surplus(opened=j) < 0, f"it does not follow that {j} is closed")
        node.options[j] &= ~(1 << j)
    else:
        surplus = bound.surplus(opened=j)
        for i in sources:
            require(i in bound.sources[j] and node.options[i] >> j & 1, f"{i} is no free source of {j}")
            require(surplus < 0 or bound.bars(i, j, surplus), f"it does not follow that {i} cannot move to {j}")
            node.options[i] &= ~(1 << j)


def _is_settled(problem: Problem, claim: Claim, node: Node) -> bool:
    """The node has no plan, or just one, which is no rival."""
    settle(problem, node)
    if all(bits.bit_count() == 1 for bits in node.options):
        ofv, cost = problem.score([bits.bit_length() - 1 for bits in node.options])
        return ofv < claim.floor or cost > claim.budget
    return not all(node.options)


def check(
    instance: bytes,
    plan: bytes,
    proof: BinaryIO,
    progress: Callable[[int], object] = id,
    *,
    share: Fraction | None = None,
    within: Fraction | None = None,
) -> str:
    """Returns what is proven, or raises `Rejected`. `progress` hears how many bytes of the proof have been read."""
    problem = Problem(parse_json(instance, "the instance"))
    assignment = parse_json(plan, "the plan").get("assignment", "missing")
    claims, n, place = claims_of(problem, assignment, share), problem.n, ""

    def lines() -> Iterator[list[bytes]]:
        nonlocal place
        for count, line in enumerate(iter(lambda: proof.readline(LONGEST_LINE + 1), b""), start=1):
            place = f"line {count} of the proof, {ascii(line[:30].strip())[1:]}: "
            require(len(line) <= LONGEST_LINE and line.split(), f"it is blank, or longer than {LONGEST_LINE:,} bytes")
            progress(proof.tell())
            yield line.split()
        yield [b"", b"there is no further line"]

    require((size := proof.seek(0, 2)) <= LARGEST_PROOF, f"the proof is larger than {LARGEST_PROOF:,} bytes")
    proof.seek(max(size - 20, 0))
    require(proof.read(20).split()[-1:] == [b"end"], 'the last line is not "end": this is no proof, or it is cut off')
    proof.seek(0)
    steps = lines()
    try:
        require(next(steps) in ([b"frp-proof", b"1"], [b"frp-proof", b"2"]), "this checker reads formats 1 and 2")
        word, *words = next(steps)
        require(word == b"groups" and len(words) == n, f"expected groups, and one for each of the {n} facilities")
        group_of = [index(word, n + 2, "a group") for word in words]
        require(all(group_of), "group 0 is that of all facilities")
        groups = [[j for j in range(n) if group_of[j] == g] for g in range(1, max(group_of) + 1)]
        word, *words = next(steps)
        require(word == b"steps" and len(words) == 2, "expected steps, and two numbers")
        scales = (problem.output_scale, problem.cost_scale)
        sizes = [max(round(number(word, "a step") * scale), 1) for word, scale in zip(words, scales, strict=True)]
        for claim in claims:
            words = next(steps)
            is_expected = words[:2] == [b"claim", claim.name.encode()] and len(words) <= (3 if assignment else 2)
            require(is_expected, f'expected "claim {claim.name}". Is --keep-output as it was for the solver?')
            bound = number(words[2], "the bound") if words[2:] else None
            shown = claim if bound is None else weakened(problem, claim, bound)
            check_tree(problem, tightened(problem, shown, *sizes), groups, steps)
            if bound is not None:
                break
        require(
            next(steps) == [b"end"] and not proof.read(20).strip() and not proof.read(1),
            'expected "end", and nothing after it',
        )
    except Rejected as error:
        raise Rejected(f"{place}{error}") from None
    statement, gap = _statement(problem, assignment, share, shown, is_whole=bound is None)
    require(
        gap is None or (within is not None and gap <= within), f"the proof shows only that {statement}. See --within"
    )
    return statement


def _statement(
    problem: Problem, assignment: Any, share: Fraction | None, last: Claim, *, is_whole: bool
) -> tuple[str, Fraction | None]:
    """With the gap in what comes first: output or, with a share to keep, cost. None if nothing is left open."""

    def shown(value: int | Fraction, scale: int = 1) -> str:
        return f"{(Decimal(value.numerator) / (value.denominator * scale)).normalize():,f}"

    def gap_between(low: int, high: int) -> tuple[str, Fraction]:
        gap = Fraction(high - low, high or 1)
        return f"a gap of at most {shown(ceil(gap * 10**6), 10**4)}%", gap

    budget, wanted = shown(problem.budget, problem.cost_scale), f"{shown(100 * (share or 0))}% of today's output"
    if assignment is None:
        return f"no plan {f'is within the budget of {budget}' if share is None else f'keeps {wanted}'}", None
    ofv, cost = problem.score([index(j, problem.n) for j in assignment])
    text = f"the plan keeps {shown(ofv, problem.output_scale)} for {shown(cost, problem.cost_scale)}. "
    text += f"Within the budget of {budget}, no plan keeps more" if share is None else f"No plan keeps {wanted}"
    if last.name == "output":
        words, gap = gap_between(ofv, last.floor - 1)
        return f"{text} than {shown(last.floor - 1, problem.output_scale)}: {words}", gap
    text += ", and none keeps as much for less" if share is None else " for less"
    if is_whole:
        return text, None
    words, gap = gap_between(last.budget + 1, cost)
    return f"{text} than {shown(last.budget + 1, problem.cost_scale)}: {words} in cost", gap * (share is not None)


def main(arguments: list[str]) -> int:
    try:
        flags = dict(zip(arguments[3::2], arguments[4::2], strict=False))
        is_well_formed = len(arguments) == 3 + 2 * len(flags) and flags.keys() <= {"--within", "--keep-output"}
        require(is_well_formed, "give three files: INSTANCE.json PLAN.json PROOF [--within GAP] [--keep-output SHARE]")
        asked = {flag: number(text.encode(errors="replace"), flag) for flag, text in flags.items()}
        require(max(asked.values(), default=0) <= 1, "a gap or a share is from 0 to 1")
        instance, plan, proof = map(Path, arguments[:3])
        with instance.open("rb") as first, plan.open("rb") as second, proof.open("rb") as third:
            data = first.read(LARGEST_JSON + 1), second.read(LARGEST_JSON + 1)
            print(f"Proven: {check(*data, third, share=asked.get('--keep-output'), within=asked.get('--within'))}.")
    except (Rejected, OSError, MemoryError) as error:
        print(f"Not proven: {str(error) or 'out of memory'}.")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
