import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from frp.api.gap import Execution
from frp.api.tune import OUT, SECONDS, TRIALS, tuning
from frp.bench.campaign import settings, store
from frp.bench.campaign.reuse import asked_for
from frp.bench.tuning.ranges import FORMS, parsed
from frp.cli import options
from frp.problem.numbers import whole_number
from frp.running.programs import shell

CASES = "As for `frp gap`. Half of their instances are held out. [default: 24 generated instances for each half]"
RANGE = f"{FORMS}. Whole ends give whole values. Repeatable. Our own solvers need none."


@options.reads_instances
def tune(
    reading: options.Reading,
    solver: Annotated[str, Argument(metavar="S", help=options.SOLVER_HELP, show_default=False)],
    cases: Annotated[list[str] | None, Argument(metavar="[CASES]...", help=CASES)] = None,
    ranges: Annotated[list[str] | None, Option("--range", metavar="NAME=LOW:HIGH", help=RANGE)] = None,
    trials: Annotated[int, Option(metavar="N", help="Settings to try, beside the defaults.")] = TRIALS,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help=f"For each run. With no limit given: {SECONDS}.")
    ] = None,
    max_evals: options.MaxEvals = None,
    budget: options.Budgets = None,
    budget_ratio: options.BudgetRatios = None,
    seeds: Annotated[int | None, Option(metavar="N", help="Runs on each held-out case. [default: 3]")] = None,
    seed: Annotated[int, Option(metavar="K", help="Seed for the choice of instances and of settings.")] = 0,
    out: Annotated[Path, Option(metavar="DIR", help="For the store and the report.")] = Path(OUT),
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    reuse: options.Reuse = False,
    rerun: options.Rerun = False,
    as_json: options.Json = False,
) -> None:
    """Each run is stored as it ends, and the same command carries on where it stopped."""
    chosen = settings.gather(cases or [], [solver], {"time_limit": time_limit, "max_evals": max_evals, "seeds": seeds})
    trials, seed = whole_number(trials, "--trials", least=1, most=10**5), whole_number(seed, "--seed", most=10**9)
    execution = Execution(out, jobs, scheduler, reuse=asked_for(reuse, rerun, "--"), is_command=True)
    reading |= options.budgets(budget or None, budget_ratio or None)
    try:
        with options.solvers_print_to_stderr():
            found = tuning(
                chosen, reading, parsed(ranges or []), trials, seed, execution, shell.join(["frp", *sys.argv[1:]])
            )
    except KeyboardInterrupt:
        print(f"Interrupted. {store.KEPT}", file=sys.stderr)
        raise
    print(json.dumps(found.to_dict()) if as_json else found)
    print(f"The report is in {out}: README.md and report.html, with each parameter's effect.", file=sys.stderr)
    raise Exit(0 if found.study.passed else 1)
