"""The answer that a report opens with. It calls a solver better only where a test does."""

from collections.abc import Mapping

from frp.bench.statistics.significance import instances_needed
from frp.bench.statistics.summary import Summary
from frp.report.gap.findings.answer import at_least, at_most
from frp.report.gap.findings.evidence import Evidence
from frp.report.text import counted, duration, joined

MOST_NAMED = 3


def of_heuristics(ranked: Mapping[str, Summary], evidence: Evidence) -> str:
    tests = evidence.tests
    if len(ranked) == 1:
        return _record(*next(iter(ranked.items())))
    if all(summary.hits == summary.runs for summary in ranked.values()):
        return "Every run reached the optimum, so these cases tell no solver's plans from another's. Try harder ones."
    tested = [solver for solver in ranked if any(solver in (test.first, test.second) for test in tests)]
    real = [test for test in tests if test.is_real]
    for solver in tested:
        if sum(test.first == solver for test in real) == len(tested) - 1:
            others = (
                next(s for s in tested if s != solver) if len(tested) == 2 else f"each of the {len(tested) - 1} others"
            )
            return f"{solver} is better than {others}. {_record('It', ranked[solver])}"
    if real:
        unbeaten = [solver for solver in tested if all(test.second != solver for test in real)]
        names = (
            f"No solver is shown to be better than {joined(unbeaten, 'or', MOST_NAMED)}, and each"
            if unbeaten
            else "Each"
        )
        return (
            f"There is no single winner. {names} of the other {len(tested) - len(unbeaten)} is beaten by some solver."
        )
    if withheld := [test for test in tests if test.is_withheld]:
        return "No solver is shown to be better than another. " * (len(tests) > 1) + evidence.in_words(withheld[0])
    is_few = max(len(test.leads) for test in tests) < instances_needed(len(tests))
    finding = (
        "There are too few instances to tell the solvers apart."
        if is_few
        else "No solver is shown to be better than another."
    )
    return f"{finding} {_record(*next(iter(ranked.items())), 'leads the ranking: it ')}"


def of_exact_solvers(ranked: Mapping[str, Summary]) -> str:
    solver, s = min(ranked.items(), key=lambda pair: (-pair[1].proofs / pair[1].runs, pair[1].median_seconds_to_proof))
    time = f", in a median of {duration(s.median_seconds_to_proof)}" * (2 * s.proofs > s.runs)
    ahead = " No solver has more proofs, or as many in less time." * (len(ranked) > 1)
    return f"{solver} proved its answer in {s.proofs:,} of {counted(s.runs, 'run')}{time}.{ahead}"


def _record(solver: str, s: Summary, place: str = "") -> str:
    return (
        f"{solver} {place}reached the optimum in {at_least(s, s.hit_rate)} of its {counted(s.runs, 'run')}, and lost "
        f"{at_most(s, s.mean_ofv_gap)} of the optimal output on average."
    )
