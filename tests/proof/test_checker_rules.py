"""Each rule of the checker against its definition, on problems that are small enough to try every plan.

A rule that is off by one lets a false proof through only on a rare instance. So these ask for equality.
"""

import io
import json
from contextlib import nullcontext
from fractions import Fraction
from itertools import chain, combinations, product
from math import lcm
from random import Random
from types import SimpleNamespace

import pytest

from frp.proof import checker
from frp.proof.checker import Claim, Node, Rejected

ALMOST = 1 - Fraction(1, 10**9)
N, GROUPS = 4, [[0, 2], [1, 3]]
EVERYONE = range(N)
PLANS = [plan for plan in product(EVERYONE, repeat=N) if all(plan[j] == j for j in plan)]


def instance_of(rows, transfer=1, **budget):
    """A row has the fixed cost, the variable cost, the output, the capacity, and perhaps a rule."""
    facilities = [dict(zip([*checker.COLUMNS, "must"], row, strict=False)) for row in rows]
    return {"format": 2, "facilities": facilities, "transfer": transfer} | (budget or {"budget": 0})


def problem_of(instance):
    return checker.Problem(checker.parse_json(json.dumps(instance).encode(), "the instance"))


def drawn_instance(random, values=(0, 1, 2, 3, 5, 8), rates=(0, 0.5, 1, 1), musts=(None,)):
    rows = [[*random.choices(values, k=4), random.choice(musts)] for _ in EVERYONE]
    return instance_of(rows, [random.choices(rates, k=N) for _ in EVERYONE])


def subsets(items):
    return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))


def words(*numbers):
    return [str(number).encode() for number in numbers]


def made_by(problem, plan, j):
    return min(problem.own[j] + sum(problem.gain[j][i] for i in EVERYONE if plan[i] == j), problem.capacity[j])


def counts_allow(node, opened):
    groups = [EVERYONE, *GROUPS]
    return all(len(set(opened) & set(group)) in count for group, count in zip(groups, node.counts, strict=True))


def plans_in(problem, node):
    return {
        plan
        for plan in PLANS
        if all(node.options[i] >> j & 1 for i, j in enumerate(plan))
        and counts_allow(node, plan)
        and all(made_by(problem, plan, j) in node.makes[j] for j in plan)
    }


def drawn_split(random):
    facility = random.randrange(N)
    return random.choice(
        [
            ("move", facility, random.randrange(N)),
            ("count", random.randrange(3), random.randrange(N + 1)),
            ("makes", facility, random.choice([0, 0.25, 1, 2, 2.5, 3, 5, 8, 9])),
        ]
    )


def drawn_nodes(count):
    random = Random(count)
    for _ in range(count):
        problem = problem_of(drawn_instance(random, rates=(0, 0.5, 1, 1, None)))
        node = Node(problem.options.copy(), [range(N + 1)] * 3, [range(c + 1) for c in problem.capacity])
        for _ in range(random.randrange(5)):
            node = random.choice(checker.split(problem, node, *words(*drawn_split(random))))
        yield random, problem, node


# ---- The instance and the claims.


def test_the_whole_numbers_are_the_instances_own():
    random = Random(0)
    for _ in range(60):
        instance = drawn_instance(
            random, (0, 0.3, 1.25, 4, 7.01), (0, 0.35, 0.5, 1, None), (None, None, "open", "close")
        )
        problem, rows = problem_of(instance | {"budget": None, "budget_ratio": 0.7}), instance["facilities"]
        fixed, unit, output, capacity = ([Fraction(str(row[key])) for row in rows] for key in checker.COLUMNS)
        today = sum(fixed[j] + unit[j] * output[j] for j in EVERYONE)
        assert problem.budget == today * Fraction("0.7") * problem.cost_scale
        for i, j in product(EVERYONE, EVERYONE):
            may_move = rows[i]["must"] != "open" and instance["transfer"][i][j] is not None
            assert problem.options[i] >> j & 1 == (rows[j]["must"] != "close" and (i == j or may_move))
        assert max(problem.options) < 2**N
        assert all(max(problem.gain[j]) <= problem.capacity[j] - problem.own[j] for j in EVERYONE)
        for plan in PLANS:
            if all(problem.options[i] >> j & 1 for i, j in enumerate(plan)):
                supply = dict.fromkeys(plan, 0)
                for i, j in enumerate(plan):
                    supply[j] += output[i] * (1 if i == j else Fraction(str(instance["transfer"][i][j])))
                made = {j: min(supply[j], capacity[j]) for j in supply}
                ofv, cost = sum(made.values()), sum(fixed[j] + unit[j] * made[j] for j in made)
                assert problem.score(plan) == (ofv * problem.output_scale, cost * problem.cost_scale)


@pytest.mark.parametrize("size", [7, 10**9 - 1, 10**9, 3 * 10**12 + 1])
def test_each_claim_begins_at_the_first_figure_that_the_tolerance_tells_apart(size):
    problem = problem_of(instance_of([[size, 0, size, size]], budget=size))
    (nothing,), (more, cheaper) = checker.claims_of(problem, None), checker.claims_of(problem, [b"0"])
    assert (nothing.name, nothing.floor, nothing.budget) == ("budget", 0, more.budget)
    assert more.budget * ALMOST <= size < (more.budget + 1) * ALMOST
    assert (more.floor - 1) * ALMOST <= size < more.floor * ALMOST
    assert cheaper.floor - 1 < size * ALMOST <= cheaper.floor
    assert cheaper.budget < size * ALMOST <= cheaper.budget + 1


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ([1, 2, 2], "0 may not choose 1"),
        ([1, 1, 1], "2 may not choose 1"),
        ([0, 1, 2], "over the budget"),
        ([2, 2, 3], "not one of 0 to 2"),
        ([2, 2, 2.5], "not one of 0 to 2"),
        ([2, 2], "must have 3 entries"),
        ([2, 2, 2, 2], "must have 3 entries"),
        ("222", "must have 3 entries"),
    ],
)
def test_no_claim_is_made_for_what_is_no_feasible_plan(plan, cause):
    problem = problem_of(instance_of([[1, 0, 1, 9], [1, 0, 1, 9], [1, 0, 1, 9, "open"]], budget=2))
    assert checker.claims_of(problem, words(0, 0, 2))
    with pytest.raises(Rejected, match=cause):
        checker.claims_of(problem, plan if isinstance(plan, str) else words(*plan))


@pytest.mark.parametrize(
    ("rows", "claim", "tighter"),
    [
        ([[100, 0, 100, 500], [200, 0, 300, 300]], (101, 299), (200, 200)),
        ([[100, 0, 100, 500], [200, 0, 300, 300]], (100, 300), (100, 300)),
        ([[100, 0, 100, 500], [200, 0, 300, 300]], (0, 99), (0, 0)),
        ([[100, 0, 300, 300], [200, 0, 0, 0]], (1, 100), (300, 100)),  # no plan makes less than 300 and more than 0
        ([[100, 0, 0, 0], [200, 0, 0, 0]], (1, 100), (100, 100)),
        ([[101, 0, 99, 500], [200, 0, 300, 300]], (105, 295), (196, 204)),  # four terms, each of them off by 1
        ([[101, 0, 99, 500], [200, 0, 300, 300]], (104, 296), (104, 296)),
        ([[100, 0, 100, 202], [200, 0, 300, 300]], (109, 299), (192, 200)),  # a facility that can be full
        ([[100, 3, 101, 101], [200, 0, 300, 300]], (105, 287), (196, 212)),  # 303 for what it makes
        ([[100, 0, 101, 101], [200, 0, 199, 900]], (205, 299), (296, 200)),  # terms whose errors cancel in their sum
        ([[100, 0, 100, 202], *[[100, 0, 100, 100]] * 2], (113, 299), (188, 200)),  # full only with two sources
        ([[100, 0, 100, 950], [100, 0, 100, 100]], (101, 299), (200, 200)),  # a capacity that is never reached
    ],
)
def test_a_limit_moves_to_the_next_step_less_the_error_of_all_the_terms(rows, claim, tighter):
    assert checker.tightened(problem_of(instance_of(rows)), Claim("a", *claim), 100, 100) == ("a", *tighter)


def test_no_step_moves_a_limit_past_a_plan():
    random = Random(0)
    for _ in range(60):
        problem = problem_of(drawn_instance(random, (0, 1, 99, 100, 101, 200, 301), (0, 1)))
        for ofv, cost in set(map(problem.score, PLANS)):
            steps = random.choices([1, 7, 100], k=2)
            assert checker.tightened(problem, Claim("", ofv, cost), *steps) == ("", ofv, cost)


# ---- Nodes.


def test_a_split_sorts_the_plans_by_its_question():
    for random, problem, node in drawn_nodes(400):
        kind, first, second = split = drawn_split(random)
        plans, before = plans_in(problem, node), node.copy()
        if kind == "move":
            yes = {plan for plan in plans if plan[first] == second}
        elif kind == "count":
            yes = {plan for plan in plans if len(set(plan) & set([EVERYONE, *GROUPS][first])) >= second}
        else:  # a plan in which it is closed is in both parts
            yes = {p for p in plans if first in p and made_by(problem, p, first) >= second * problem.output_scale}
        both = {plan for plan in plans if kind == "makes" and first not in plan}
        parts = checker.split(problem, node, *words(*split))
        assert [plans_in(problem, part) for part in parts] == [yes | both, plans - yes]
        assert node == before


def settled_by_definition(problem, node):
    """The options that are left once none of the three rules of docs/proofs.md removes another."""
    options = [{j for j in EVERYONE if bits >> j & 1} for bits in node.options]

    def makes(j, movers):
        return made_by(problem, [j if i in movers else None for i in EVERYONE], j)

    def is_possible(i, j):
        fixed = {k for k in EVERYONE if options[k] == {j}}
        is_needed = any(options[k] == {i} for k in EVERYONE)
        free = {k for k in EVERYONE if j in options[k]}
        too_much, too_little = makes(j, fixed | {i}) >= node.makes[j].stop, makes(j, free) < node.makes[j].start
        return j in options[j] and (i == j or not is_needed) and not too_much and not too_little

    while all(options) and (gone := [(i, j) for i in EVERYONE for j in options[i] if not is_possible(i, j)]):
        options[gone[0][0]].remove(gone[0][1])
    return [sum(1 << j for j in own) for own in options]


def test_settling_removes_what_its_rules_say_and_loses_no_plan():
    for _, problem, node in drawn_nodes(1200):
        plans, expected = plans_in(problem, node), settled_by_definition(problem, node)
        base, sources = checker.settle(problem, node)
        assert plans_in(problem, node) == plans
        if not all(expected):
            assert not all(node.options)
            continue
        assert node.options == expected
        fixed = [bits.bit_length() - 1 if bits.bit_count() == 1 else None for bits in expected]
        assert base == [made_by(problem, fixed, j) for j in EVERYONE]
        assert sources == [
            [i for i in EVERYONE if fixed[i] is None and i != j and expected[i] >> j & 1] for j in EVERYONE
        ]


# ---- The Lagrangian bound.


class Definition:
    """The bound of the checker's docstring, with every set of sources and of open facilities tried."""

    def __init__(self, random, problem, node):
        self.problem, self.node = problem, node
        self.weights, self.prices = random.choices([0, 0.5, 1, 3], k=2), random.choices(range(-3, 9), k=N)
        self.claim = Claim("", random.randrange(30), random.randrange(60))
        self.alpha, self.lam = (
            Fraction(self.weights[0]) / problem.output_scale,
            Fraction(self.weights[1]) / problem.cost_scale,
        )
        self.base, self.sources = checker.settle(problem, node)
        self.price = [
            price if bits.bit_count() > 1 else 0 for price, bits in zip(self.prices, node.options, strict=True)
        ]
        self.may_open = [j for j in EVERYONE if node.options[j] >> j & 1]
        self.least_values = [-(-self.most(j) // 1) for j in EVERYONE]
        self.values = [value + random.choice([0, 0, 1, 4]) for value in self.least_values]
        self.scale = lcm(self.alpha.denominator, self.lam.denominator)

    def most(self, j, *taken):
        return max(self.part(j, movers) for movers in subsets(self.sources[j]) if set(taken) <= set(movers))

    def part(self, j, movers):
        problem, least = self.problem, self.node.makes[j].start
        made = min(self.base[j] + sum(problem.gain[j][i] for i in movers), problem.capacity[j])
        cost, paid = problem.fixed[j] + problem.variable[j] * made, sum(self.price[i] for i in (j, *movers))
        extra = (self.alpha + self.lam * problem.variable[j]) * (made - max(least, self.base[j])) if least else 0
        return self.alpha * made - self.lam * cost - paid + extra

    def surplus(self, opened=-1, closed=-1):
        sure = {j for j in self.may_open if j != closed and (j == opened or self.node.options[j] == 1 << j)}
        sums = [
            sum(self.values[j] for j in chosen)
            for chosen in subsets(self.may_open)
            if sure <= set(chosen) and closed not in chosen and counts_allow(self.node, chosen)
        ]
        constant = self.lam * self.claim.budget - self.alpha * self.claim.floor + sum(self.price)
        return (constant + max(sums)) * self.scale if sums else -1

    def bound(self, values=None):
        stated = words(*self.weights, *self.prices, *(values or self.values))
        return checker.Bound(self.problem, self.claim, GROUPS, self.node, stated)


@pytest.fixture(scope="module")
def definitions():
    return [Definition(*drawn) for drawn in drawn_nodes(500)]


def test_a_value_is_accepted_just_when_no_choice_of_sources_exceeds_it(definitions):
    for definition in definitions:
        definition.bound(least := definition.least_values)
        for j in definition.may_open:
            with pytest.raises(Rejected, match=f"facility {j} can have more"):
                definition.bound([value - (i == j) for i, value in enumerate(least)])


def test_the_surplus_is_that_of_the_best_facilities_that_may_be_open_together(definitions):
    for definition in definitions:
        bound = definition.bound()
        for decision in [{}, *({key: j} for key in ("opened", "closed") for j in definition.may_open)]:
            assert bound.surplus(**decision) == definition.surplus(**decision)


def test_a_move_is_barred_just_when_it_loses_more_than_the_surplus(definitions):
    for definition in definitions:
        bound = definition.bound()
        for j in definition.may_open:
            for i in definition.sources[j]:
                loss = int((definition.values[j] - definition.most(j, i)) * definition.scale)
                assert [bound.bars(i, j, surplus) for surplus in (loss - 1, loss)] == [True, False]


def test_each_knapsack_of_many_is_solved_exactly():
    random = Random(0)
    for _ in range(1500):
        worth, room = random.randrange(-2, 7), random.randrange(30)
        items = [(gain := random.randrange(12), random.randrange(-4, 6 * gain + 1)) for _ in range(random.randrange(6))]
        best = max(
            worth * min(room, sum(g for g, _ in chosen)) - sum(p for _, p in chosen) for chosen in subsets(items)
        )
        assert [checker.can_exceed(items, worth, room, limit) for limit in (best - 1, best)] == [True, False]


def test_the_knapsacks_bound_is_that_of_cut_items_in_their_exact_order(monkeypatch):
    def checked(items, worth, room):
        assert room >= 0
        assert max(gain for gain, _ in items) <= whole_room
        assert items == sorted(items, key=lambda item: Fraction(item[1], item[0]))
        taken = [min(gain, max(room - sum(g for g, _ in items[:k]), 0)) for k, (gain, _) in enumerate(items)]
        cut = sum((worth * gain - price) * part // gain for (gain, price), part in zip(items, taken, strict=True))
        bound = at_best(items, worth, room)
        assert bound == min(cut, worth * room - min(price for _, price in items))
        return bound

    at_best, random = checker._at_best, Random(0)
    monkeypatch.setattr(checker, "_at_best", checked)
    for _ in range(300):
        whole_room, worth = random.randrange(20, 60), random.choice([2, 3, 10**20 + 1])
        items = [(gain := random.randrange(5, 70), gain + random.randrange(2)) for _ in range(5)]
        checker.can_exceed(items, worth, whole_room, (worth - 1) * whole_room - random.randrange(9))


def test_items_whose_prices_a_float_cannot_tell_apart_are_in_order_too(monkeypatch):
    orders = []
    monkeypatch.setattr(checker, "_at_best", lambda items, worth, room: orders.append(items) or 0)
    checker.can_exceed([(1, 10**20 + 1), (1, 10**20)], 10**21, 2, 0)
    assert orders == [[(1, 10**20), (1, 10**20 + 1)]]


def test_a_knapsack_needs_no_second_try_where_its_bound_is_the_limit(monkeypatch):
    monkeypatch.setattr(checker, "MOST_TRIES", 1)
    assert not checker.can_exceed([(2, 1)], 1, 2, 1)


def test_a_knapsack_that_takes_too_long_proves_nothing(monkeypatch):
    monkeypatch.setattr(checker, "MOST_TRIES", 2)
    with pytest.raises(Rejected, match="more than 2 tries"):
        checker.can_exceed([(2, 1)] * 9, 1, 9, 3)


# ---- The steps.


@pytest.mark.parametrize(
    ("step", "options", "surplus", "after"),
    [
        ("open 1", [3, 3], {"closed": -1}, [3, 2]),
        ("open 1", [3, 3], {"closed": 0, "opened": -1}, "does not follow that 1 is open"),
        ("open 1", [3, 2], {"closed": -1}, "does not follow that 1 is open"),
        ("open 1", [3, 1], {"closed": -1}, "closed already"),
        ("open 1 0", [3, 3], {"closed": -1}, "bar takes a target"),
        ("close 1", [3, 3], {"opened": -1}, [3, 1]),
        ("close 1", [3, 3], {"opened": 0, "closed": -1}, "does not follow that 1 is closed"),
        ("bar 1 0", [3, 3], {"opened": -1}, [1, 3]),
        ("bar 1 0", [3, 3], {"opened": 0, "closed": -1}, "does not follow that 0 cannot move"),
        ("bar 1 0", [3, 3], {"opened": 7}, [1, 3]),
        ("bar 1 0", [1, 3], {"opened": -1}, "no free source"),
        ("bar 1 1", [3, 3], {"opened": -1}, "no free source"),
        ("bar 1", [3, 3], {"opened": -1}, "bar takes a target"),
    ],
)
def test_a_removal_needs_a_surplus_below_zero_for_the_plans_that_it_removes(step, options, surplus, after):
    bound = SimpleNamespace(
        surplus=lambda **decision: surplus[next(iter(decision))],
        sources=[[1], [0]],
        bars=lambda *question: question == (0, 1, 7),
    )
    node, (kind, *facilities) = Node(options.copy(), [], []), step.encode().split()
    if isinstance(after, str):
        with pytest.raises(Rejected, match=after):
            checker._remove(bound, node, kind, *map(int, facilities))
    else:
        checker._remove(bound, node, kind, *map(int, facilities))
        assert node.options == after


ONE = instance_of([[5, 0, 3, 3]], budget=5)
TWO = instance_of([[5, 0, 3, 9], [5, 0, 3, 9]], budget=5)
POOR = TWO | {"budget": 4}
NONE_FITS = "prices 0 1 0 0 -5 -5; done"


def verdict(instance, plan, steps, head=None, end="end\n"):
    """What the checker says. `steps` are lines with semicolons between them."""
    groups = " 1" * len(instance["facilities"]) if isinstance(instance.get("facilities"), list) else ""
    lines = f"{head or f'frp-proof 1; groups{groups}; steps 0 0; claim budget'}; {steps}; {end}".replace("; ", "\n")
    try:
        files = json.dumps(instance).encode(), json.dumps({"assignment": plan}).encode()
        return "Proven: " + checker.check(*files, io.BytesIO(lines.encode()))
    except Rejected as error:
        return str(error)


@pytest.mark.parametrize(
    "steps",
    [
        "prices 0 0 0 0 0 0; done",
        NONE_FITS,
        "split move 0 0; split move 1 0; done; done; done",
        "split count 0 2; prices 0 1 0 0 -5 -5; done; done",
        "split count 1 2; prices 0 1 0 0 -5 -5; done; prices 0 1 0 0 -5 -5; done",
        "split makes 0 9; prices 0 1 0 0 -5 -5; done; prices 0 1 0 0 -5 -5; done",
    ],
)
def test_a_surplus_of_zero_does_not_show_that_no_plan_fits(steps):
    """Either facility alone costs exactly the budget."""
    assert "may hold a better plan" in verdict(TWO, None, steps)


@pytest.mark.parametrize("steps", [NONE_FITS, "split move 0 0; split move 1 0; done; done; done"])
def test_one_unit_less_does(steps):
    assert verdict(POOR, None, steps) == "Proven: no plan is within the budget of 4"


def test_a_facility_of_any_group_may_be_the_one_that_fits():
    unlike, head = (
        instance_of([[9, 0, 3, 9], [4, 0, 3, 9]], budget=4),
        "frp-proof 1; groups 1 2; steps 0 0; claim budget",
    )
    assert "may hold a better plan" in verdict(unlike, None, "prices 0 1 0 0 -9 -4; done", head)
    assert "may hold a better plan" in verdict(unlike, None, "split move 0 0; prices 0 1 0 0 -9 -4; done; done", head)
    assert verdict(unlike | {"budget": 3}, None, "prices 0 1 0 0 -9 -4; open 1; done", head).startswith("Proven")


def test_a_step_of_zero_is_the_smallest_unit_and_progress_is_told_in_bytes(monkeypatch):
    sizes, told = [], []
    monkeypatch.setattr(checker, "tightened", lambda problem, claim, *steps: sizes.append(steps) or claim)
    proof = f"frp-proof 1; groups 1 1; steps 0 0; claim budget; {NONE_FITS}; end".replace("; ", "\n").encode()
    checker.check(json.dumps(POOR).encode(), b'{"assignment": null}', io.BytesIO(proof), told.append)
    assert (sizes, told[0], told[-1]) == ([(1, 1)], 12, len(proof))


def test_the_root_holds_every_plan(monkeypatch):
    roots = []
    monkeypatch.setattr(checker, "_is_settled", lambda problem, claim, node: roots.append(node) or True)
    for _, problem, _ in drawn_nodes(30):
        checker.check_tree(problem, Claim("", 0, 0), GROUPS, iter([[b"done"]]))
        allowed = {plan for plan in PLANS if all(problem.options[i] >> j & 1 for i, j in enumerate(plan))}
        assert plans_in(problem, roots[-1]) == allowed
    problem = problem_of(TWO)
    checker.check_tree(problem, Claim("", 0, 0), [[0, 1]], iter([[b"done"]]))
    assert roots[-1] == Node([3, 3], [range(1, 3), range(3)], [range(10), range(10)])


def test_a_node_of_one_plan_is_done_just_when_that_plan_is_no_rival():
    problem = problem_of(ONE)
    root = Node([1], [range(2)], [range(4)])
    is_done = [checker._is_settled(problem, Claim("", *limits), root) for limits in [(3, 5), (4, 5), (3, 4)]]
    assert is_done == [False, True, True]
    assert checker._is_settled(problem_of(TWO), Claim("", 0, 99), Node([0, 3], [], [range(10)] * 2))


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("prices 0 1 0 0 -5", "two weights, 2 prices and 2 values"),
        ("prices 0 1 0 0 -5 -5 0", "two weights, 2 prices and 2 values"),
        ("prices 0 1 0.5 0 -5 -5", "not a whole number"),
        ("prices 0 1 0 0 -5 -5.0", "not a whole number"),
        (f"prices 0 1 0 0 -5 {'9' * 401}", "not a whole number of up to 400"),
        (f"prices 0 1 {'0' * 400} 0 -5 -5; done", "Proven"),
        ("prices 0 1 0 0 -5 -5; prices 0 1 0 0 -5 -5", "were not used"),
        ("prices 0 1 0 0 -5 -5; done now", "no step here"),
        ("prices 0 1 0 0 -5 -5; open", "no step here"),
        ("prices 0 1 0 0 -5 -5; shut 0", "no step here"),
        ("prices 0 1 0 0 -5 -5; finished", "no step here"),
        ("prices 0 1 0 0 -5 -5; close 2", "not one of 0 to 1"),
        ("prices 0 1 0 0 -5 -5; split move 0 0; done", "may hold a better plan"),
        (f"split move 0 1; split move 1 0; {NONE_FITS}; done; done", "may hold a better plan"),
        ("close 0", "no step here"),
        ("split move 0", "no step here"),
        ("divide move 0 0", "no step here"),
        ("split moves 0 0", "a split is on"),
        ("split count 2 1", "the group is not one of 0 to 1"),
        ("split count 0 3", "the count is not one of 0 to 2"),
        (f"{NONE_FITS}; done", 'expected "end"'),
        (f"{NONE_FITS}; end", 'expected "end"'),
        (f"{NONE_FITS}; end; {' ' * 30}", 'expected "end"'),
        (f"; {NONE_FITS}", "line 5 of the proof, '': it is blank"),
    ],
)
def test_a_step_that_is_malformed_or_out_of_place_is_refused(steps, cause):
    assert cause in verdict(POOR, None, steps)


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ("frp-proof 1; groups 3 3; steps 0 0; claim budget", "Proven"),
        ("frp-proof 1; groups 1 2; steps 1 1; claim budget", "Proven"),
        ("frp-proof 1; groups 1 4; steps 0 0; claim budget", "a group is not one of 0 to 3"),
        ("frp-proof 1; groups 1 0; steps 0 0; claim budget", "group 0 is that of all"),
        ("frp-proof 1; groups 1; steps 0 0; claim budget", "expected groups"),
        ("frp-proof 1; group 1 1; steps 0 0; claim budget", "expected groups"),
        ("frp-proof 1; groups 1 1; steps 0; claim budget", "expected steps"),
        ("frp-proof 1; groups 1 1; step 0 0; claim budget", "expected steps"),
        ("frp-proof 1; groups 1 1; steps 0 0; claim cost", 'expected "claim budget"'),
    ],
)
def test_the_head_of_a_proof(head, cause):
    assert cause in verdict(POOR, None, NONE_FITS, head)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"split": True}, "an unknown field"),
        ({"name": "firm", "format": 1}, "Proven"),
        ({"format": 0}, "not of format 1 or 2"),
        ({"budget": None}, "either a budget or"),
        ({"facilities": []}, "needs 1 to 2,000"),
        ({"facilities": "ab"}, "needs 1 to 2,000"),
        ({"facilities": [{}] * 2001}, "needs 1 to 2,000"),
        ({"facilities": [{}] * 2000}, "fixed_cost of facility 0 is not a number"),
        ({"facilities": [[]]}, "facility 0 is malformed"),
        (instance_of([[5, 0, 3, 9, "stay"]] * 2, budget=4), '"must" of facility 0'),
        (ONE | {"budget": 4, "transfer": None}, "prices takes two weights, 1 prices"),
        ({"transfer": None}, "transfer must have 2 entries"),
        ({"transfer": [[1, 1], [1]]}, "transfer[1] must have 2 entries"),
        ({"transfer": [[1, 1.0000001], [1, 1]]}, "above 1"),
    ],
)
def test_an_instance_is_taken_only_as_its_format_defines_it(change, cause):
    assert cause in verdict(POOR | change, None, NONE_FITS)


def test_a_plan_that_is_not_stated_is_not_the_claim_that_none_fits():
    for plan, cause in [(b"{}", "the assignment must have"), (b"[]", "not a JSON object")]:
        with pytest.raises(Rejected, match=cause):
            checker.check(json.dumps(POOR).encode(), plan, io.BytesIO(b"end"))


@pytest.mark.parametrize("limit", ["LARGEST_JSON", "LARGEST_PROOF", "LONGEST_LINE", "DEEPEST"])
def test_each_limit_on_size_is_met_exactly(monkeypatch, limit):
    steps = f"split move 0 0; {NONE_FITS}; {NONE_FITS}"
    proof = f"frp-proof 1; groups 1 1; steps 0 0; claim budget; {steps}; end\n".replace("; ", "\n")
    needed = {"LARGEST_JSON": len(json.dumps(POOR)), "LARGEST_PROOF": len(proof), "LONGEST_LINE": 21, "DEEPEST": 2}[
        limit
    ]
    for allowed, is_proven in [(needed, True), (needed - 1, False)]:
        monkeypatch.setattr(checker, limit, allowed)
        assert verdict(POOR, None, steps).startswith("Proven") == is_proven


@pytest.mark.parametrize(("blanks", "is_proven"), [(20, True), (21, False)])
def test_nothing_may_follow_the_end_but_twenty_blanks(blanks, is_proven):
    """The file's last bytes are looked at first. Here they are taken to be right, so that the last check is reached."""

    class Proof(io.BytesIO):
        def read(self, size):
            self.read = super().read
            return b"end"

    lines = f"frp-proof 1; groups 1 1; steps 0 0; claim budget; {NONE_FITS}; end; {' ' * blanks}".replace("; ", "\n")
    with nullcontext() if is_proven else pytest.raises(Rejected, match="nothing after it"):
        assert checker.check(json.dumps(POOR).encode(), b'{"assignment": null}', Proof(lines.encode()))


def test_a_few_blanks_may_follow_the_end():
    assert verdict(POOR, None, NONE_FITS, end="end\n" + " " * 16).startswith("Proven")
    assert 'is not "end"' in verdict(POOR, None, NONE_FITS, end="end\n" + " " * 17)


@pytest.mark.parametrize("longer", ["instance", "plan"])
def test_the_program_does_not_take_the_start_of_a_long_file_for_all_of_it(tmp_path, monkeypatch, longer):
    proof = f"frp-proof 1; groups 1 1; steps 0 0; claim budget; {NONE_FITS}; end".replace("; ", "\n")
    texts = {"instance": json.dumps(POOR), "plan": '{"assignment": null}', "proof": proof}
    monkeypatch.setattr(checker, "LARGEST_JSON", 500)
    for ending, status in [("", 0), ("x", 1)]:
        for name, text in texts.items():
            (tmp_path / name).write_text(text.ljust(500) + ending if name == longer else text)
        assert checker.main([str(tmp_path / name) for name in texts]) == status


def test_the_program_exits_with_0_only_for_a_proof(tmp_path, capsys):
    proof = "frp-proof 1\ngroups 1\nsteps 0 0\nclaim output\ndone\nclaim cost\ndone\nend\n"
    texts = {
        "instance": json.dumps(instance_of([[5.5, 0, 0.25, 3]], budget=6.5)),
        "plan": '{"assignment": [0]}',
        "proof": proof,
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    files = [str(tmp_path / name) for name in texts]
    assert [checker.main(given) for given in (files, files[:2], files[::-1], [*files[:2], "absent"])] == [0, 1, 1, 1]
    proven, *others = capsys.readouterr().out.splitlines()
    assert proven.startswith("Proven: the plan keeps 0.25 for 5.5. Within the budget of 6.5, no plan keeps more")
    assert [line[:22] for line in others] == [
        "Not proven: give three",
        "Not proven: the instan",
        "Not proven: [Errno 2] ",
    ]
