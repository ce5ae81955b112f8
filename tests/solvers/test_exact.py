import pytest

import frp
from frp.bench.cases import load

EXACT = ["cbc", "highs", "brute-force", "auto", "branch-and-bound", "branch-and-bound,heuristic=0"]


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize("case", load("edge"), ids=lambda case: case.instance.name)
def test_each_trap_of_the_edge_suite(solver, case):
    result = frp.solve(case.instance, solver)
    assert result.status == case.known.status
    if result.plan:
        assert (result.plan.ofv, result.plan.cost) == pytest.approx((case.known.ofv, case.known.cost), rel=1e-9, abs=0)


@pytest.mark.parametrize("solver", EXACT)
def test_a_facility_cannot_make_less_to_meet_the_budget(solver):
    alone = frp.Instance(fixed_cost=[1], variable_cost=[1], output=[10], capacity=[10], transfer=1, budget=10)
    assert frp.solve(alone, solver).status == "infeasible"


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize("lead", [6e-6, 3e-7, 1e-8])
def test_a_lead_below_the_solvers_tolerances_still_wins(solver, lead):
    data = {"fixed_cost": [3, 2, 1], "variable_cost": [2, 3, 3], "output": [1, 1, 3], "transfer": 1, "budget": 6.6}
    result = frp.solve(frp.Instance(capacity=[2, 1.5 * (1 + lead), 1.5], **data), solver)
    assert (result.status, result.plan.assignment.tolist()) == ("optimal", [1, 1, 1])


@pytest.mark.parametrize("solver", EXACT)
def test_an_optimum_that_a_development_build_of_cbc_drops(solver):
    rows = ["0 7 2 3 1 6 3 6", "7 0 3 8 8 0 2 8", "2 0 0 1 8 0 2 3", "6 6 5 0 6 2 7 6"]
    rows += ["4 1 2 6 0 7 0 0", "2 3 8 3 8 0 7 6", "6 3 6 0 0 4 0 7", "7 0 0 5 3 5 2 0"]
    instance = frp.Instance(
        fixed_cost=[750, 840, 1130, 1000, 1340, 1120, 1220, 1440],
        variable_cost=[7.5, 8.3, 7.2, 9.8, 7.9, 12.4, 7, 9],
        output=[125, 72, 152, 65, 66, 130, 133, 134],
        capacity=[210, 167, 395, 148, 95, 233, 278, 286],
        transfer=[[(20 - int(loss)) / 20 for loss in row.split()] for row in rows],
        budget_ratio=0.5,
    )
    result = frp.solve(instance, solver)
    assert (result.status, result.plan.ofv) == ("optimal", pytest.approx(723.9))


def test_brute_force_refuses_more_than_ten():
    with pytest.raises(frp.InputError, match="up to 10"):
        frp.solve(frp.generate("paper", 11), "brute-force")
