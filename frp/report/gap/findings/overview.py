"""What a campaign's runs show, for people and for programs. Importing this imports SciPy."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from statistics import fmean
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from frp.bench.campaign.store import StoredCampaign
from frp.bench.statistics.anytime import Effort, comparable, primal_integrals
from frp.bench.statistics.intervals import gap_interval, hit_rate_interval
from frp.bench.statistics.regression import Regression
from frp.bench.statistics.summary import grouped, ranking
from frp.report.document import Block, Table
from frp.report.gap.findings import answer, certificates, effort, headline
from frp.report.gap.findings.evidence import Evidence
from frp.report.gap.findings.gate import Verdict
from frp.report.text import counted, one_line


class Findings:
    def __init__(self, results: StoredCampaign, baseline: str = "", gate: Mapping[str, Regression] = {}) -> None:
        """`gate` has the test of each solver against the baseline."""
        self.results, self.baseline = results, baseline
        self.ranked, unranked = ranking(results.records), grouped(results.records, lambda run: run.solver)
        self.runs = {solver: unranked[solver] for solver in self.ranked}
        self.evidence = Evidence(self.ranked, self.runs)
        self.tests = self.evidence.tests
        self.gate = [Verdict(solver, baseline, test, len(self.runs[solver])) for solver, test in gate.items()]
        self.optima = {run.case: run.optimum for run in results.records}
        self.effort = Effort.EVALUATIONS if results.outline.limits.max_evals else Effort.SECONDS
        self.refutations = certificates.failures(results.refuted, self.optima)
        self.failures = [*self.refutations, *answer.failures(results.records)]

    @property
    def passed(self) -> bool:
        return not self.failures and all(verdict.passed for verdict in self.gate)

    @cached_property
    def primal_integrals(self) -> dict[str, list[float]]:
        return primal_integrals(comparable(self.runs, self.effort), self.effort)

    @cached_property
    def mean_integrals(self) -> dict[str, float]:
        return {solver: fmean(own) for solver, own in self.primal_integrals.items()}

    @property
    def answer(self) -> str:
        is_exact = all(solver.is_exact for solver in self.results.outline.solvers)
        found = (
            headline.of_exact_solvers(self.ranked) if is_exact else headline.of_heuristics(self.ranked, self.evidence)
        )
        return found if self.passed else f"This campaign FAILED: see below. {found}"

    def opening(self) -> list[Block]:
        return [self.answer, *self.tables(), " ".join(self.facts), *self.verdicts()]

    def tables(self) -> Iterator[Table]:
        """Heuristics are compared by their plans at the limit, and exact solvers by their time to a proof."""
        exact = {solver.label for solver in self.results.outline.solvers if solver.is_exact}
        if heuristics := {solver: summary for solver, summary in self.ranked.items() if solver not in exact}:
            yield answer.ranking_table(heuristics)
        if provers := {solver: runs for solver, runs in self.runs.items() if solver in exact}:
            yield answer.proofs_table(provers)

    @cached_property
    def facts(self) -> list[str]:
        records = self.results.records
        return [
            *answer.method(self.results.outline, records),
            *answer.reused(self.results.reused.values(), counted(len(records), "run")),
            *answer.notes(records, certificates.note(self.optima) if self.results.outline.certify else ""),
            *effort.notes(self.ranked, self.runs),
        ]

    def verdicts(self) -> list[str]:
        has_exact = bool(self.tests) and any(solver.is_exact for solver in self.results.outline.solvers)
        scope = ["The tests compare the plans that were found within the limit, not the times to a proof."] * has_exact
        return [*scope, *self.evidence.gist(), *map(str, self.gate)]

    def __str__(self) -> str:
        lines = map(one_line, [*self.facts, *self.failures, *self.verdicts()])
        return "\n\n".join([*map(str, self.tables()), "\n".join(lines)])

    def as_json(self) -> dict[str, Any]:
        outline = self.results.outline
        return {
            "format": 1,
            "passed": self.passed,
            "answer": self.answer,
            "cases": len(outline.cases),
            "instances": len({case.instance for case in outline.cases}),
            "seeds": len(outline.seeds),
            **outline.limits._asdict(),
            "optima": certificates.counts(self.optima),
            "solvers": [
                answer.figures(solver, summary)
                | {
                    "hit_rate_interval": hit_rate_interval(self.runs[solver]),
                    "mean_ofv_gap_interval": gap_interval(self.runs[solver]),
                    "primal_integral": self.mean_integrals.get(solver),
                }
                for solver, summary in self.ranked.items()
            ],
            "tests": list(map(self.evidence.as_json, self.tests)),
            "gate": {"baseline": self.baseline, "solvers": [v.as_json() for v in self.gate]} if self.gate else None,
            "reused": len(self.results.reused),
            "failures": self.failures,
            "notes": [*self.facts, *self.verdicts()],
        }

    def as_junit(self) -> bytes:
        """For each solver, a test that none of its runs failed, and one for the gate."""
        suite = Element("testsuite", name="frp gap")

        def add(solver: str, name: str, lines: Sequence[str], *, has_failed: bool) -> None:
            case = SubElement(suite, "testcase", classname="frp.gap", name=_for_xml(f"{solver}: {name}"))
            if lines:
                attributes = {"message": _for_xml(lines[0])} if has_failed else {}
                SubElement(case, "failure" if has_failed else "system-out", attributes).text = "\n".join(
                    map(_for_xml, lines)
                )

        for solver, runs in self.runs.items():
            add(solver, "no run fails", answer.failures(runs), has_failed=True)
        if self.results.outline.certify:
            add("optima", "none is shown to be wrong", self.refutations, has_failed=True)
        for verdict in self.gate:
            add(verdict.solver, "not worse than the baseline", [str(verdict)], has_failed=not verdict.passed)
        suite.attrib |= {"tests": str(len(suite)), "failures": str(len(suite.findall("*/failure"))), "errors": "0"}
        (root := Element("testsuites")).append(suite)
        indent(root)
        return bytes(tostring(root, "utf-8", xml_declaration=True))


def _for_xml(text: str) -> str:
    return one_line(text).replace("\ufffe", "?").replace("\uffff", "?")
