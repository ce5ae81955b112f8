import numpy as np
import pytest

import frp


def test_the_best_offer_is_kept_and_scored_by_the_evaluator(plants):
    def solver(instance, run, *, order=()):
        for assignment in order:
            run.offer(assignment)

    result = frp.solve(plants, solver, order=[[1, 1, 1], [2, 2, 2], [0, 1, 2], [0, 0, 0]])
    assert (result.status, result.plan.ofv, result.bound) == ("feasible", 296, None)


def test_a_solvers_own_figures_and_claims_do_not_reach_the_user(plants):
    def boaster(instance, run):
        run.claim("optimal", bound=1)
        return frp.Plan(instance, np.array([1, 1, 1]), None, None, 1e9, 0.0, True)

    result = frp.solve(plants, boaster)
    assert (result.status, result.plan.ofv, result.bound) == ("feasible", 150, None)


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (lambda instance, run: [0, 1, 2], "over the budget"),
        (lambda instance, run: [1, 2, 2], "which is closed"),
        (lambda instance, run: [2, 2, -1], "malformed"),
        (lambda instance, run: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_faulty_solver_is_an_error(plants, solver, message):
    with pytest.raises(frp.SolverError, match=message):
        frp.solve(plants, solver)


def test_ctrl_c_hands_over_the_best_so_far(plants):
    def solver(instance, run):
        run.offer([1, 1, 1])
        raise KeyboardInterrupt

    with pytest.raises(frp.Interrupted) as stop:
        frp.solve(plants, solver)
    assert stop.value.result.plan.ofv == 150


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        ("ga-tz", "Did you mean ga-ts.*Choices: .*cbc"),
        ("ga-ts,tabu_lenght=3", "Did you mean tabu_length"),
        ("ga-ts,tabu_length=2.5", "not a whole number"),
        ("ga-ts,time_share=0", "more than 0"),
        ("ga-sa,mutation_rate=often", "not a number"),
        ("ga-sa,mutation_rate", "name=value"),
        ("no_such_module:search", "there is no module"),
    ],
)
def test_a_mistyped_solver_gets_the_choices(plants, solver, message):
    with pytest.raises(frp.InputError, match=message):
        frp.solve(plants, solver)


def test_a_function_in_a_file_takes_parameters(plants, tmp_path):
    (tmp_path / "mine.py").write_text("def all_to(instance, run, *, site=0):\n    return [site] * instance.n\n")
    assert frp.solve(plants, f"{tmp_path}/mine.py:all_to,site=2").plan.ofv == 296
    with pytest.raises(frp.InputError, match="Choices: all_to"):
        frp.solve(plants, f"{tmp_path}/mine.py:other")


def test_parameters_mean_the_same_in_text_and_as_keywords():
    instance = frp.generate("tight", 20)
    runs = [("ga-ts,population_size=7", {}), ("ga-ts", {"population_size": 7}), ("ga-ts", {})]
    text, keyword, default = (frp.solve(instance, s, max_evals=5000, **more).plan.ofv for s, more in runs)
    assert text == keyword != default


def test_the_error_of_a_crash_is_its_cause(plants):
    with pytest.raises(frp.SolverError) as caught:
        frp.solve(plants, lambda instance, run: 1 / 0)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_a_solver_keeps_its_abilities_under_another_name():
    with pytest.raises(frp.InputError, match="up to 10"):
        frp.solve(frp.generate("paper", 11), "frp.solvers.brute_force:brute_force")
