"""The solvers' mean ranks, and the sets of them that the tests cannot tell apart."""

from collections.abc import Sequence
from itertools import combinations

from frp.bench.statistics.significance import Difference


def mean_ranks(solvers: Sequence[str], tests: Sequence[Difference]) -> dict[str, float]:
    """The best first. On an instance a solver's rank is 1, plus 1 for each that beats it and a half for each tie."""
    ranks = dict.fromkeys(solvers, 1.0)
    for test in tests:
        if test.first in ranks and test.second in ranks:
            better, worse, _ = test.tally
            lead = (better - worse) / (len(test.leads) or 1)
            ranks[test.first] += (1 - lead) / 2
            ranks[test.second] += (1 + lead) / 2
    return dict(sorted(ranks.items(), key=lambda pair: pair[1]))


def alike(solvers: Sequence[str], tests: Sequence[Difference]) -> list[list[str]]:
    """Two solvers share a set just when no test shows them to differ, whether or not they are next to each other."""
    differ, sets = {frozenset((test.first, test.second)) for test in tests if test.is_real}, list[list[str]]()
    for pair in combinations(solvers, 2):
        if frozenset(pair) not in differ and not any(set(pair) <= set(members) for members in sets):
            members = list(pair)
            for solver in solvers:
                if solver not in members and differ.isdisjoint(frozenset((solver, other)) for other in members):
                    members.append(solver)
            sets.append(sorted(members, key=solvers.index))
    return sets
