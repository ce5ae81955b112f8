import time

import frp


def test_an_evaluation_limit_is_never_passed(plants):
    def solver(instance, run):
        while run.keep_going(3):
            pass

    result = frp.solve(plants, solver, max_evals=10)
    assert (result.evaluations, result.status) == (9, "unknown")


def test_a_time_limit_ends_the_run(plants, monkeypatch):
    monkeypatch.setattr("time.perf_counter", lambda: clock[0])
    clock = [0.0]
    run = frp.Run(plants, time_limit=2)
    with run.untimed():
        clock[0] += 100
    while run.keep_going():
        clock[0] += 0.25
    assert (run.evaluations, run.seconds) == (8, 2)


def test_the_clock_is_not_the_one_that_ticks_every_16_ms_on_windows(plants, monkeypatch):
    monkeypatch.setattr("time.monotonic", lambda: 0.0)
    run = frp.Run(plants)
    time.sleep(0.001)
    assert run.seconds > 0
