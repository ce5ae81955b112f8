"""How an instance's structure decides how well GA/TS and GA/SA do: every combination of four factors, at n = 20."""

from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy import stats
from tabulate import tabulate

import frp

HERE, N, DRAWS, SOLVERS = Path(__file__).parent, 20, 6, ("ga-ts", "ga-sa")
FACTORS = {
    "Capacity over output": (1.5, 3, 6),
    "Fixed share of cost": (0.25, 0.5, 0.75),
    "Spread of the rates": (0.05, 0.15, 0.3),
    "Budget ratio": (0.5, 0.6, 0.7, 0.8, 0.9),
}
MEAN_RATE = 0.85


def firm(spare: float, fixed_share: float, spread: float, seed: int) -> frp.Instance:
    """Each has a draw of its own. The rates are uniform over a range of that width, so their mean stays the same."""
    rng = np.random.default_rng([20, seed])
    output = rng.integers(50, 160, N, endpoint=True)
    return frp.Instance(
        name=f"firm-{seed}",
        output=output,
        capacity=np.round(output * spare * rng.uniform(0.8, 1.2, N)),
        fixed_cost=np.round(10 * output.mean() * fixed_share / (1 - fixed_share) * rng.uniform(0.6, 1.4, N)),
        variable_cost=np.full(N, 10),
        transfer=np.round(MEAN_RATE + spread * rng.uniform(-0.5, 0.5, (N, N)), 2),
        budget_ratio=1,
    )


def explained(gaps: np.ndarray, *factors: int) -> float:
    """The share of the variance that the means of these factors' combinations account for."""
    return float(gaps.mean(axis=tuple(set(range(gaps.ndim)) - set(factors))).var() / gaps.var())


def by_level(gaps: np.ndarray, factor: int) -> tuple[np.ndarray, np.ndarray]:
    """The means, and half the width of their 95% intervals. The unit is the instance, with all its budgets."""
    of_instances = np.moveaxis(gaps if factor == 3 else gaps.mean(axis=3), factor, 0).reshape(gaps.shape[factor], -1)
    return of_instances.mean(axis=1), stats.t.ppf(0.975, of_instances.shape[1] - 1) * stats.sem(of_instances, axis=1)


def draw(gaps: dict[str, np.ndarray]) -> Figure:
    figure = Figure((10, 3), layout="constrained")
    panels = figure.subplots(1, len(FACTORS), sharey=True)
    for k, (axes, (name, levels)) in enumerate(zip(panels, FACTORS.items(), strict=True)):
        for solver, style, colour in zip(SOLVERS, ("o-", "s--"), ("#0072B2", "#D55E00"), strict=True):
            axes.errorbar(levels, *by_level(gaps[solver], k), fmt=style, color=colour, capsize=3, label=solver)
        axes.set(xlabel=name, xticks=levels)
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set(ylabel="Mean OFV gap", ylim=(0, None))
    panels[0].yaxis.set_major_formatter(PercentFormatter(1, decimals=1))
    panels[-1].legend(frameon=False)
    return figure


def table(gaps: dict[str, np.ndarray]) -> str:
    rows = [
        [name, ", ".join(map(str, levels))]
        + [", ".join(f"{mean:.2%}" for mean in by_level(gaps[solver], k)[0]) for solver in SOLVERS]
        + [f"{explained(gaps[solver], k):.0%}" for solver in SOLVERS]
        for k, (name, levels) in enumerate(FACTORS.items())
    ]
    rows.append(
        ["All four, with their interactions", "", "", "", *(f"{explained(gaps[s], 0, 1, 2, 3):.0%}" for s in SOLVERS)]
    )
    headers = [
        "Factor",
        "Levels",
        *(f"{what}, {s}" for what in ("Mean OFV gap", "Variance explained") for s in SOLVERS),
    ]
    return tabulate(rows, headers, "pipe", disable_numparse=True)


*structures, ratios = FACTORS.values()
firms = [firm(*levels, seed=seed) for seed, (*levels, _) in enumerate(product(*structures, range(DRAWS)))]
study = frp.gap(
    firms, SOLVERS, budget_ratio=ratios, seeds=1, max_evals=10**6, jobs=2, out=HERE, name="an instance's structure"
)
print(study)
gap = {(run["solver"], run["instance"], run["budget_ratio"]): run["ofv_gap"] for run in study.runs}
measured = {  # with an axis for each factor, and a last one for the draws
    solver: np.reshape(
        [gap[solver, own.name, ratio] for own in firms for ratio in ratios], (*map(len, structures), DRAWS, -1)
    ).swapaxes(3, 4)
    for solver in SOLVERS
}
draw(measured).savefig(HERE / "effects.png", dpi=130)
(HERE / "effects.md").write_text(
    f"# The factors' effects\n\n{table(measured)}\n\n![The mean OFV gap against each factor](effects.png)\n"
)
