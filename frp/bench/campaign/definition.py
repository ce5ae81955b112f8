"""What a campaign consists of."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from frp.bench.campaign.configuration import Configuration
from frp.bench.cases import CaseId
from frp.bench.optimum import Optimum
from frp.contract.referee import Allowance
from frp.problem.instance import Instance
from frp.running.lookup.catalogue import EXACT_SECONDS, grace_of

HEURISTIC_SECONDS = 0.5


class Limits(NamedTuple):
    time_limit: float | None = None
    time_limit_per_facility: float | None = None
    max_evals: int | None = None

    def seconds(self, n: int, *, is_exact: bool) -> float | None:
        if self.time_limit_per_facility:
            return self.time_limit_per_facility * n
        return self.time_limit if any(self) else EXACT_SECONDS if is_exact else HEURISTIC_SECONDS


class RunKey(NamedTuple):
    """Which run it is. An absent limit is 0."""

    case: str
    solver: str
    time_limit: float
    max_evals: int
    seed: int


@dataclass(frozen=True, kw_only=True)
class Outline:
    """A campaign without its instances and its code: what a store needs to give a report."""

    name: str | None
    command: str
    cases: Mapping[CaseId, Optimum | None]
    """With the optima that their suites list."""
    solvers: Sequence[Configuration]
    seeds: Sequence[int]
    limits: Limits
    reference: str
    reference_time_limit: float
    certify: bool = False
    number: int = 0
    """Of its command, among those on the store. The runs of any earlier one are reused ones."""

    @property
    def run_count(self) -> int:
        return len(self.cases) * len(self.solvers) * len(self.seeds)

    def key(self, case: CaseId, solver: Configuration, seed: int) -> RunKey:
        seconds = self.limits.seconds(case.n, is_exact=solver.is_exact)
        return RunKey(case.key, solver.key, seconds or 0.0, self.limits.max_evals or 0, seed)

    def allowance(self, case: CaseId, solver: Configuration) -> Allowance:
        seconds = self.limits.seconds(case.n, is_exact=solver.is_exact)
        return Allowance(seconds, self.limits.max_evals, grace_of(solver.name))

    def run_keys(self) -> Iterator[RunKey]:
        """Seed by seed, so that a campaign that is stopped early has treated the cases and solvers alike."""
        return (self.key(case, solver, seed) for seed in self.seeds for case in self.cases for solver in self.solvers)


@dataclass(frozen=True)
class Campaign:
    outline: Outline
    instances: Mapping[str, Instance]
    """By the keys of their cases."""
    patience: float | None
