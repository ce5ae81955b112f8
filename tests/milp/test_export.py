"""An exported model, handed to a solver with its default options and read as its first lines say."""

import re
import subprocess
from itertools import product

import highspy
import numpy as np
import pulp
import pytest

import frp
from frp.bench.cases import load
from frp.solvers.milp import model_text
from milp.cbc import program


def by_cbc(file):
    solution = file.with_suffix(".solution")
    subprocess.run([program().path, file, "solve", "solution", solution], check=True, capture_output=True)
    status, *lines = solution.read_text().splitlines()
    values = {name: float(value) for *_, name, value, _ in map(str.split, lines)}
    return (float(status.split()[-1]), values) if status.startswith("Optimal") else None


def by_highs(file):
    highs = highspy.Highs()
    highs.readModel(str(file))
    highs.run()
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=False))
    return (highs.getObjectiveValue(), values) if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def rescaled(money, goods):
    made = frp.generate("tight", 6, budget_ratio=0.75)
    costs = {"fixed_cost": money * made.fixed_cost, "variable_cost": money / goods * made.variable_cost}
    return made.replace(
        name=f"{money:g}-{goods:g}", output=goods * made.output, capacity=goods * made.capacity, **costs
    )


INSTANCES = [case.instance for case in load("edge")] + [rescaled(*units) for units in product((1e-9, 1, 1e9), repeat=2)]
INSTANCES += [rescaled(1, 1).replace(name="rules", allowed=np.tri(6, k=1)).with_decisions(["F6"], ["F2"])]


@pytest.mark.parametrize("solver", [by_cbc, by_highs])
@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("instance", INSTANCES, ids=lambda instance: instance.name)
def test_default_options_reach_the_optimum_of_each_stage(instance, kind, solver, tmp_path):
    def solved(**stage):
        (file := tmp_path / f"model.{kind}").write_text(text := model_text(instance, mps=kind == "mps", **stage))
        if not (answer := solver(file)):
            return None
        moves = dict(
            map(int, name.split("_")[2:]) for name, value in answer[1].items() if name[0] == "y" and value > 0.5
        )
        plan = frp.evaluate(instance, [moves.get(i, i) for i in range(instance.n)])
        assert plan.feasible
        return answer[0] * float(re.search(r"= objective \* (\S+)", text)[1]), plan

    best = frp.solve(instance, "brute-force").plan
    if best is None:
        assert solved() is None
        return
    (ofv, first), (cost, second) = solved(), solved(min_ofv=best.ofv)
    assert (ofv, cost) == pytest.approx((best.ofv, best.cost), rel=1e-6, abs=0)
    assert (first.ofv, second.ofv, second.cost) == pytest.approx((best.ofv, best.ofv, best.cost), rel=1e-9, abs=0)


def test_an_objective_of_usual_size_stays_in_the_users_units(plants):
    assert "OFV = objective * 1 " in model_text(plants, mps=False)
    assert "OFV = objective * -1\n" in model_text(plants, mps=True)
    assert "Cost = objective * 1\n" in model_text(plants, mps=True, min_ofv=296)


def test_pulp_reads_the_file_back(plants, tmp_path):
    (tmp_path / "a.mps").write_text(model_text(plants, mps=True))
    assert "x_2" in pulp.LpProblem.fromMPS(str(tmp_path / "a.mps"))[0]


def test_the_refusal_of_a_large_instance_names_no_solver(cli, tmp_path):
    frp.write(frp.generate("paper", 501), tmp_path / "large.json")
    printed = cli("export", "large.json", status=2).stderr
    assert printed == "large.json: it has 501 facilities, and a model is written for up to 500.\n"
