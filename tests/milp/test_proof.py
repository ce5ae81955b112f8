"""What the proof makes of a solver that is stopped, fails or lies."""

import math
import time
from functools import partial

import pytest

import frp
from milp import highs
from milp.backend import Answer
from milp.problem import Problem
from milp.proof import Proof

INSTANCE = frp.generate("tight", 7, budget_ratio=0.7)
OPTIMUM = frp.solve(INSTANCE, "brute-force").plan


def outcome(backend, folder):
    arrays = (INSTANCE.fixed_cost, INSTANCE.variable_cost, INSTANCE.output, INSTANCE.capacity, INSTANCE.transfer)
    steps = []
    problem = Problem(*arrays, INSTANCE.allowed, INSTANCE.budget, 1e-9)
    Proof(problem, backend, partial(frp.evaluate, INSTANCE), steps.append, folder, time.perf_counter() + 600).optimum()
    assert all(step.bound >= OPTIMUM.ofv for step in steps)
    return steps[-1]


@pytest.mark.parametrize("finished_solves", [0, 1])
def test_a_stage_that_is_cut_short_proves_nothing_and_keeps_its_plan(finished_solves, tmp_path):
    def backend(*arguments, presolve):
        answers.append(highs.solve(*arguments, presolve=presolve))
        return answers[-1] if len(answers) <= finished_solves else Answer(False)

    answers = []
    last = outcome(backend, tmp_path)
    assert not last.proven
    assert frp.evaluate(INSTANCE, last.plan).ofv == pytest.approx(OPTIMUM.ofv)


def test_a_solver_that_denies_its_own_plan_is_not_believed(tmp_path, caplog):
    def backend(*arguments, presolve):
        highs.solve(*arguments, presolve=presolve)
        return Answer(True, math.inf)

    assert not outcome(backend, tmp_path).proven
    assert "failed twice" in caplog.text


def test_a_plan_over_the_budget_is_cut_off_and_the_model_solved_again(tmp_path):
    def backend(model, deadline, found, presolve):
        models.append(model.read_text())
        if len(models) > 1:
            return highs.solve(model, deadline, found, presolve=presolve)
        found({f"x_room_{j}": 1.0 for j in range(INSTANCE.n)})
        return Answer(True, -1e9)

    models = []
    last = outcome(backend, tmp_path)
    assert "cut_0" in models[1]
    assert last.proven
    assert frp.evaluate(INSTANCE, last.plan).cost == pytest.approx(OPTIMUM.cost)
