"""Which stored runs a command may use.

Nothing can tell whether a user's solver is as it was: it may be a script that calls a program that reads a file. So its
stored runs serve only to finish an interrupted campaign, or when the user asks. Our own solvers' code we do know.
"""

from dataclasses import replace
from typing import Literal

from frp.bench.campaign.configuration import Configuration, digest
from frp.bench.campaign.definition import Campaign, Outline
from frp.bench.campaign.store import Store
from frp.problem.errors import InputError

Reuse = Literal["all", "ours", "none"]


def asked_for(reuse: bool, rerun: bool, dashes: str) -> Reuse:
    if reuse and rerun:
        raise InputError(f"give {dashes}reuse or {dashes}rerun, not both.")
    return "all" if reuse else "none" if rerun else "ours"


def as_the_next_command(campaign: Campaign, store: Store, reuse: Reuse) -> Campaign:
    outline, number = campaign.outline, store.last_command() + 1
    of_users = {"all": 0, "ours": store.unfinished_since(_identity(outline)) or number, "none": number}[reuse]
    of_ours = number if reuse == "none" else 0
    solvers = [replace(solver, since=of_ours if solver.is_built_in else of_users) for solver in outline.solvers]
    return replace(campaign, outline=replace(outline, solvers=solvers, number=number))


def begun(campaign: Campaign, store: Store, reuse: Reuse) -> Campaign:
    campaign = as_the_next_command(campaign, store, reuse)
    since = max(solver.since for solver in campaign.outline.solvers) or campaign.outline.number
    store.begin_command(campaign.outline.number, _identity(campaign.outline), since)
    return campaign


def _identity(outline: Outline) -> str:
    """An edit that we do see makes it another campaign."""

    def seen_of(solver: Configuration) -> tuple[str, str, list[bytes]]:
        return solver.key, solver.source.version, sorted(solver.source.files.values())

    cases = sorted(case.key for case in outline.cases)
    return digest(cases, sorted(map(seen_of, outline.solvers)), sorted(outline.seeds), outline.limits)
