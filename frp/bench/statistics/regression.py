"""Whether a solver is worse than its baseline on these very cases, so that each seed is evidence too.

One seed gives every case the same random numbers, so its runs can be lucky together. The tests allow for that.
"""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import stats

from frp.bench.record import Record
from frp.bench.statistics.intervals import LEVEL
from frp.bench.statistics.signed_ranks import Lead, SignedRanks, lead, mean_lead
from frp.bench.statistics.single_case import OnACase, least_p, ranks, score
from frp.bench.statistics.summary import grouped, summarise

ON_SINGLE_CASES, BY_SEEDS, BY_PAIRS, BY_PAIRS_ALONE = 0.01, 0.025, 0.0075, 0.02
"""Each test's share of the false alarms. Where that by seeds can be made, that by pairs is made twice."""
LEANING = 0.4
"""Below this p of the pairs, more seeds are worth their time."""
MOST_IN_ALL = 150
"""All cases get four times the seeds only if that makes no more runs of a solver than this."""
CLEAR_LOSS = 0.01
"""Unless the user says what matters, a smaller loss on a single case doesn't."""


@dataclass(frozen=True)
class Regression:
    ours: Sequence[Record]
    theirs: Sequence[Record]
    seeds: int
    """Of the campaign. More runs may have been added since."""
    is_stored: bool = False
    """Then the baseline can't be run again."""
    tolerance: float | None = None
    """A loss up to this doesn't matter."""
    solvers: int = 1
    """So many are gated, and share the false alarms."""

    @cached_property
    def cases(self) -> list[OnACase]:
        """The worst first."""
        ours, theirs = (grouped(runs, lambda run: run.case) for runs in (self.ours, self.theirs))
        level = ON_SINGLE_CASES / self.solvers / len(ours)
        cases = (OnACase(ours[case], theirs[case], level, self.clear_loss) for case in ours)
        return sorted(cases, key=lambda one: one.lead.size)

    @property
    def clear_loss(self) -> float:
        return CLEAR_LOSS if self.tolerance is None else self.tolerance

    @cached_property
    def _whole(self) -> tuple[list[Record], list[Record]]:
        """Each side's runs with the seeds that it has on every case."""

        def whole(runs: Sequence[Record]) -> list[Record]:
            cases = Counter(seed for seed, _ in {(run.seed, run.case) for run in runs})
            return [run for run in runs if cases[run.seed] == len(self.cases)] or list(runs)

        return whole(self.ours), whole(self.theirs)

    @cached_property
    def _seed_counts(self) -> tuple[int, int]:
        ours, theirs = (len({run.seed for run in runs}) for runs in self._whole)
        return ours, theirs

    @cached_property
    def _final_seed_counts(self) -> tuple[int, int]:
        """Once all cases have had more seeds, where that is worth it."""
        more, theirs = 4 * self.seeds, self._seed_counts[1] if self.is_stored else 4 * self.seeds
        is_worth_it = more * len(self.cases) <= MOST_IN_ALL and least_p(more, theirs) <= BY_SEEDS / self.solvers
        return (more, theirs) if is_worth_it else self._seed_counts

    @cached_property
    def leads(self) -> dict[tuple[str, int], Lead]:
        """By instance and seed. One seed's runs at several budgets of an instance are alike, so they make one pair."""
        ours, theirs = (grouped(runs, lambda run: run.case) for runs in self._whole)
        pairs = defaultdict(list)
        for case, own in ours.items():
            for run, other in _partners(own, theirs[case]):
                pairs[case.instance, run.seed].append(lead(score(run), score(other)))
        return {pair: mean_lead(leads) for pair, leads in pairs.items()}

    @cached_property
    def mean(self) -> Lead:
        """In output, over all runs, and in cost, over the pairs that tie on output."""
        return Lead(mean_lead([one.lead for one in self.cases]).ofv, mean_lead(list(self.leads.values())).cost)

    @cached_property
    def p_by_pairs(self) -> float:
        """Of a signed-rank test. Where the seeds' sums of ranks vary more than chance allows, it allows for that."""
        sizes = np.array([one.size for one in self.leads.values()])
        signed, seeds = np.zeros(len(sizes)), np.array([seed for _, seed in self.leads])
        signed[sizes != 0] = np.sign(sizes[sizes != 0]) * stats.rankdata(abs(sizes[sizes != 0]))
        sums = [float(signed[seeds == seed].sum()) for seed in set(seeds)]
        variance = len(sums) * statistics.variance(sums) if len(sums) > 1 else 0.0
        of_the_sums = float(stats.norm.cdf(signed.sum() / math.sqrt(variance))) if variance else 0.0
        return max(SignedRanks(list(sizes)).p_of_being_behind, of_the_sums)

    @cached_property
    def p_by_seeds(self) -> float:
        """Of Student's test on each seed's mean rank within the cases. It needs no pairs, so it uses all seeds."""
        ours, theirs = (grouped(runs, lambda run: run.case) for runs in self._whole)
        of_seeds = defaultdict[tuple[bool, int], list[float]](list)
        for case, own in ours.items():
            for k, (run, rank) in enumerate(zip(both := [*own, *theirs[case]], ranks(both), strict=True)):
                of_seeds[k < len(own), run.seed].append(rank)
        first, second = (
            np.array([np.mean(x) for (s, _), x in of_seeds.items() if s == side]) for side in (True, False)
        )
        squares, behind = len(first) * first.var() + len(second) * second.var(), first.mean() - second.mean()
        if squares:
            freedom = len(first) + len(second) - 2
            p = stats.t.sf(behind / math.sqrt(squares / freedom * (1 / len(first) + 1 / len(second))), freedom)
        else:
            p = behind <= 0
        return max(float(p), least_p(len(first), len(second)))

    @cached_property
    def p(self) -> float:
        """Of the test that failed it, if one did."""
        return self.p_by_seeds if self._is_behind_by_seeds else self.p_by_pairs

    @cached_property
    def _is_behind_by_seeds(self) -> bool:
        return self._seed_counts[0] >= self._final_seed_counts[0] and self.p_by_seeds <= BY_SEEDS / self.solvers

    @cached_property
    def is_worse_overall(self) -> bool:
        has_seeds = least_p(*self._final_seed_counts) <= BY_SEEDS / self.solvers
        level = (BY_PAIRS if has_seeds else BY_PAIRS_ALONE) / self.solvers
        return self._loses_on_average(LEVEL) and (self.p_by_pairs <= level or self._is_behind_by_seeds)

    @property
    def wants_more_seeds(self) -> bool:
        is_leaning = self.p_by_pairs < LEANING and self._loses_on_average(LEANING)
        return is_leaning and self._seed_counts[0] < self._final_seed_counts[0]

    def _loses_on_average(self, level: float) -> bool:
        """By more than the tolerance: in output or, where that is no better, in cost, which needs its own p."""
        tolerance = self.tolerance or 0.0
        if abs(self.mean.ofv) > tolerance:
            return self.mean.ofv < 0
        p_of_cost = SignedRanks([one.cost for one in self.leads.values()]).p_of_being_behind
        return -self.mean.cost > tolerance and p_of_cost < level

    @cached_property
    def is_unfair(self) -> bool:
        """Nothing shows that the solver keeps the evaluation limit, while the baseline is held to it."""
        return summarise(self.ours).uncounted > 0 and any(run.evaluations > 1 for run in self.theirs)

    @property
    def has_failed(self) -> bool:
        return self.is_worse_overall or any(one.is_worse for one in self.cases) or self.is_unfair

    @cached_property
    def could_hide(self) -> tuple[float, float] | None:
        """Upper 95% bounds on the loss of output: on its mean, and on that of any one instance. None for one pair."""
        by_instance = defaultdict(list)
        for (instance, _), one in self.leads.items():
            by_instance[instance].append(-one.ofv)
        if len(self.leads) == 1:
            return None
        on_one = max(_upper_bound(losses) if len(losses) > 1 else 1.0 for losses in by_instance.values())
        return _upper_bound([-one.ofv for one in self.leads.values()]), on_one


def _upper_bound(losses: Sequence[float]) -> float:
    reach = stats.t.ppf(1 - LEVEL, len(losses) - 1) * np.std(losses, ddof=1) / math.sqrt(len(losses))
    return float(np.clip(np.mean(losses) + reach, 0, 1))


def _partners(ours: Sequence[Record], theirs: Sequence[Record]) -> Iterator[tuple[Record, Record]]:
    """Those of one seed, and then the others in order. Any that are left over have none."""
    shared = {run.seed for run in ours} & {run.seed for run in theirs}
    first, second = (sorted(runs, key=lambda run: (run.seed not in shared, run.seed)) for runs in (ours, theirs))
    return zip(first, second, strict=False)
