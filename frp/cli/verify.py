import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from frp.bench import cases
from frp.bench.comparison import Comparison
from frp.bench.optimum import exact_solver
from frp.bench.statistics.summary import GapGate
from frp.cli import options
from frp.files.instance_file import read
from frp.problem.errors import InputError
from frp.problem.numbers import number, whole_number
from frp.report.progress import progress_bar
from frp.report.verify.verdict import describe_verification, verification_record
from frp.running.lookup.catalogue import BUILT_IN
from frp.verify import verification
from frp.verify.examination import replay_on

SOLVERS = f"{options.SOLVER_HELP} [default: every built-in solver]"
SECONDS = f"For each run of the comparison. With no limit given: {verification.SECONDS:g}."


@options.reads_instances
def verify(
    reading: options.Reading,
    solvers: Annotated[list[str] | None, Argument(metavar="S", help=SOLVERS)] = None,
    min_hit_rate: Annotated[float | None, Option(metavar="SHARE", help="Fail below this hit rate, 0 to 1.")] = None,
    max_gap: Annotated[float | None, Option(metavar="SHARE", help="Fail above this mean OFV gap; 0.01 is 1%.")] = None,
    suite: Annotated[str | None, Option(metavar="FILE|SUITE", help="Compare on these cases.")] = None,
    seeds: Annotated[int, Option(metavar="N", help="Runs on each case of the comparison.")] = verification.SEEDS,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help=SECONDS)] = None,
    max_evals: Annotated[int | None, Option(metavar="N", help="For each run of the comparison.")] = None,
    budget: options.Budget = None,
    budget_ratio: options.BudgetRatio = None,
    reference: Annotated[str, Option(metavar="S", help=options.REFERENCE_HELP)] = "auto",
    seed: Annotated[int, Option(metavar="K", help="Another seed gives the checks other instances.")] = 0,
    rules: Annotated[bool, Option("--rules", help="Check it on instances with rules too.")] = False,
    replay: Annotated[Path | None, Option(metavar="FILE", help="Check one run on this instance, and no more.")] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where failing instances go.")] = Path("verify-failures"),
    as_json: options.Json = False,
) -> None:
    sources, seed = list(dict.fromkeys(solvers or [])), whole_number(seed, "--seed")
    time_limit, max_evals = options.limits(time_limit, max_evals)
    gate = GapGate(_share(min_hit_rate, "--min-hit-rate"), _share(max_gap, "--max-gap"))
    reading |= options.budgets(budget, budget_ratio)
    if reading and not (replay or suite):
        raise InputError("--budget, --transfer and the other options for a file go with --suite or --replay.")
    if replay:
        if gate != GapGate() or not sources:
            raise InputError("--replay checks one run: name the solver, and give no --min-hit-rate or --max-gap.")
        instance = read(replay, **reading)
        found = verification.Verification([replay_on(instance, s, seed, time_limit, max_evals) for s in sources])
    else:
        comparison = Comparison(
            cases=cases.load(suite, **reading) if suite else verification.default_cases(),
            seeds=whole_number(seeds, "--seeds", least=1, most=10**6),
            time_limit=time_limit or (None if max_evals else verification.SECONDS),
            max_evals=max_evals,
            reference=exact_solver(reference),
        )
        with progress_bar(steps := 2 * len(sources or BUILT_IN) + 1) as show:
            found = verification.verify(sources, seed, comparison, gate, show, with_rules=rules)
            show(steps, None)
    record = verification_record(found, out, replay)
    print(json.dumps(record) if as_json else describe_verification(found, record))
    raise Exit(0 if found.passed else 1)


def _share(value: float | None, option: str) -> float | None:
    return None if value is None else number(value, f"{option} (a share, from 0 to 1)", most=1)
