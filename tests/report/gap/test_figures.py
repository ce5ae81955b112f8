from itertools import combinations, product

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from frp.bench.campaign.configuration import Configuration
from frp.bench.campaign.definition import Limits, Outline
from frp.bench.campaign.store import StoredCampaign
from frp.bench.cases import CaseId
from frp.bench.gaps import judged
from frp.bench.optimum import Optimum
from frp.bench.record import Record, Score
from frp.contract.referee import Allowance
from frp.report.drawing import show_values
from frp.report.gap import figures
from frp.report.gap.findings.overview import Findings

BEST = Optimum("optimal", 100.0, 1000.0, "cbc")
CASES = [
    CaseId(name := f"{family}-{n}", name, n, 2000.0, ratio)
    for family, n, ratio in product(["paper", "tight"], range(10, 24, 2), [0.5, 0.8])
]


def sweep(count, lost, seconds=1.0, max_evals=None):
    """Of `count` values of one parameter. `lost(k, case)` is the output that the k-th of them loses."""
    solvers = [
        Configuration(label := f"my_search.py:search,tenure={k}", label, "my_search.py:search", {"tenure": k}, False)
        for k in range(count)
    ]
    runs = []
    for (k, solver), case in product(enumerate(solvers), CASES):
        trace = [[0.01, 1, 50.0, 1000.0], [0.05 * (k + 1), 5 * (k + 1), 100.0 - lost(k, case), 1000.0]]
        record = Record(
            case, solver.label, 0, Allowance(seconds, max_evals), status="feasible", plan=Score(*trace[-1][2:], "0")
        )
        runs.append(
            judged(record._replace(seconds=1.0, seconds_to_best=trace[-1][0], evaluations=100, trace=trace), BEST)
        )
    outline = Outline(
        name=None,
        command="",
        cases=dict.fromkeys(CASES),
        solvers=solvers,
        seeds=[0],
        limits=Limits(time_limit=seconds, max_evals=max_evals),
        reference="cbc",
        reference_time_limit=60,
    )
    return Findings(StoredCampaign(outline, runs, []))


def graded(k, case):
    return k * case.n / 100


def shown(findings):
    return {drawn.name for drawn in figures.telling(findings)}


def test_a_saturated_suite_gets_only_the_figures_of_speed():
    assert shown(sweep(3, lambda k, case: 0)) == {"hits-by-time", "performance-profile", "primal-integral"}


def test_misses_on_one_case_give_no_results_by_group():
    assert not any(name.startswith("by-") for name in shown(sweep(2, lambda k, case: k * (case is CASES[0]))))


def test_rare_hits_are_left_out_of_every_figure():
    findings = sweep(2, lambda k, case: (k + 1) * (case is not CASES[0]))
    assert "hits-by-time" not in shown(findings)
    assert [axes.get_title() for axes in figures.named(findings, "by-budget").axes] == ["Mean OFV gap, %"]
    assert {axes.get_ylabel() for axes in figures.named(findings, "sweep-tenure").axes} == {"Mean OFV gap"}


def test_a_sweep_with_differences_gets_its_own_figure_and_the_ranks():
    assert shown(sweep(3, graded)) >= {"sweep-tenure", "critical-difference", "by-family", "by-budget", "by-size"}


def test_a_curve_ends_below_the_top_by_the_share_of_its_misses():
    (axes,) = figures.named(sweep(2, lambda k, case: k * (case.budget_ratio == 0.5)), "hits-by-time").axes
    assert [line.get_ydata()[-1] for line in axes.lines] == [1, 0.5]


def test_under_an_evaluation_limit_the_axis_is_evaluations():
    (axes,) = figures.named(sweep(2, graded, seconds=None, max_evals=100), "hits-by-time").axes
    x, y = axes.lines[0].get_data()
    assert (axes.get_xlabel(), x[y.argmax()]) == ("Evaluations", pytest.approx(5, rel=0.02))


@pytest.mark.parametrize("count", [2, 14])
def test_no_label_of_a_solver_is_cut_off_or_covers_another(count):
    findings = sweep(count, graded)
    for name in ("gap-by-time", "critical-difference", "primal-integral", "by-budget"):
        FigureCanvasAgg(figure := figures.named(findings, name)).draw()
        labels = [text for text in figure.findobj(Text) if "tenure=" in text.get_text() and text.get_visible()]
        boxes = [label.get_window_extent() for label in labels]
        assert len(boxes) == count
        assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_curve_against_effort_has_a_band_around_it():
    findings = sweep(2, lambda k, case: (k + 1) * (case.n > 14))
    for name in ("gap-by-time", "hits-by-time"):
        (axes,) = figures.named(findings, name).axes
        for line, band in zip(axes.lines, axes.collections, strict=True):
            x, y = band.get_paths()[0].vertices.T
            assert y[x == x.max()].min() < line.get_ydata()[-1] < y[x == x.max()].max()


@pytest.mark.parametrize(
    ("values", "is_logarithmic", "scale"),
    [
        ([1, 10, 20, 30, 40], None, "linear"),
        ([0.001, 0.005, 0.01, 0.05], None, "log"),
        ([1, 2, 4], None, "linear"),
        ([1, 2, 3, 5, 30], False, "linear"),
        ([1, 10, 20, 30], True, "log"),
    ],
)
def test_a_linear_range_gets_a_linear_axis(values, is_logarithmic, scale):
    show_values(axes := Figure().subplots(), values, is_logarithmic)
    assert axes.get_xscale() == scale
