"""What `frp.solve` gives back, or raises."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from frp.problem.instance import Instance, as_read
from frp.problem.numbers import IntArray
from frp.problem.plan import Plan
from frp.problem.saving import Saving, saving_of

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Improvement(NamedTuple):
    """A new best plan, and when it came."""

    seconds: float
    evaluations: int
    ofv: float
    cost: float
    assignment: IntArray


@dataclass(frozen=True, kw_only=True)
class Result:
    instance: Instance = field(repr=False)
    solver: str
    status: Status
    """`optimal` (both criteria proven), `feasible`, `infeasible` (proven) or `unknown` (no plan, no proof)."""
    plan: Plan | None
    bound: float | None
    """No feasible plan has more OFV. Heuristics give none."""
    cost_bound: float | None = None
    """Once the OFV is proven: no feasible plan has as much for less."""
    seconds: float
    """Without start-up and compilation."""
    seconds_to_best: float | None
    evaluations: int
    seed: int
    trace: tuple[Improvement, ...] = field(default=(), repr=False, compare=False)
    """Each new best plan, in order."""

    @property
    def saving(self) -> Saving | None:
        """Against today's cost, in its parts."""
        return saving_of(self.plan) if self.plan else None

    def to_dict(self) -> dict[str, Any]:
        """What `frp solve --json` prints: a plan file of format 1 or, with amounts, of format 2."""
        plan, saving = self.plan, self.saving
        return {
            "format": 2 if self.instance.make_less else 1,
            "solver": self.solver,
            "status": self.status,
            "ofv": plan and plan.ofv,
            "cost": plan and plan.cost,
            "budget": self.instance.budget,
            "bound": self.bound,
            "cost_bound": self.cost_bound,
            "assignment": plan and plan.assignment.tolist(),
            **({"sent": plan and plan.sent.tolist()} if self.instance.make_less else {}),
            "saving": saving and saving._asdict(),
            "seconds": round(self.seconds, 6),
            "evaluations": self.evaluations,
            "seed": self.seed,
        } | as_read(self.instance)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solver. `result` holds its best plan so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
