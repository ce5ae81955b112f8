"""The result store, format 4: one SQLite file, which one command at a time may hold."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict, astuple, dataclass, field
from pathlib import Path
from typing import Any

from frp.bench.campaign.configuration import Configuration
from frp.bench.campaign.definition import Limits, Outline, RunKey
from frp.bench.campaign.worker import Machine
from frp.bench.cases import CaseId
from frp.bench.gaps import judged
from frp.bench.optimum import CERTIFIED, CERTIFIED_BOUND, Optimum
from frp.bench.record import Record, Score
from frp.contract.referee import Allowance
from frp.problem.errors import InputError

NAME = "results.sqlite"
FORMAT, APPLICATION = 4, int.from_bytes(b"FRPv")
SCHEMA = f"""
BEGIN;
CREATE TABLE campaigns (id INTEGER PRIMARY KEY, outline TEXT NOT NULL UNIQUE);
CREATE TABLE machines (
    id INTEGER PRIMARY KEY, host TEXT, hardware TEXT, versions TEXT, UNIQUE (host, hardware, versions)
);
CREATE TABLE optima (
    case_key TEXT, reference TEXT, time_limit REAL, status TEXT, ofv REAL, cost REAL, PRIMARY KEY (case_key, reference)
);
CREATE TABLE runs (
    case_key TEXT, solver_key TEXT, time_limit REAL, max_evals INTEGER, seed INTEGER,
    solver TEXT, parameters TEXT, machine INTEGER REFERENCES machines, failure TEXT,
    status TEXT, ofv REAL, cost REAL, assignment TEXT, bound REAL,
    seconds REAL, seconds_to_best REAL, evaluations INTEGER, trace TEXT, finished TEXT,
    PRIMARY KEY (case_key, solver_key, time_limit, max_evals, seed)
);
PRAGMA application_id = {APPLICATION};
PRAGMA user_version = 1;
COMMIT;
"""
TO_FORMAT_2 = "BEGIN; ALTER TABLE runs ADD COLUMN untimed REAL; PRAGMA user_version = 2; COMMIT;"
TO_FORMAT_4 = """
BEGIN;
ALTER TABLE runs ADD COLUMN cpu_seconds REAL;
ALTER TABLE runs ADD COLUMN command INTEGER NOT NULL DEFAULT 0;
CREATE TABLE commands (id INTEGER PRIMARY KEY, campaign TEXT, unfinished_since INTEGER);
PRAGMA user_version = 4;
COMMIT;
"""
KEPT = "The finished runs are kept, and the same command (without --rerun) carries on."
KEY = "case_key, solver_key, time_limit, max_evals, seed"


@dataclass(frozen=True)
class StoredCampaign:
    """The runs of one campaign that have been made, by case, solver and seed."""

    outline: Outline
    records: list[Record]
    machines: list[tuple[str, str]]
    """Their hardware and versions."""
    refuted: dict[CaseId, Optimum] = field(default_factory=dict)
    """The optima that a certified one has shown to be wrong, and has replaced."""
    reused: dict[RunKey, str] = field(default_factory=dict)
    """When each run ended that an earlier command made, in UTC."""


@contextmanager
def opened(folder: Path | None) -> Iterator["Store"]:
    """SQLite's own lock is held throughout, and the system frees it if this process is killed. None is in memory."""
    path = folder / NAME if folder else Path(":memory:")
    try:
        with closing(sqlite3.connect(path, timeout=1, isolation_level=None)) as database:
            database.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;")
            _prepare(database, path)
            yield Store(database)
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_BUSY:
            raise InputError(
                f"{folder}: another command is using this folder. Wait, or choose another --out."
            ) from None
        if code in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            raise InputError(f"{path}: it is damaged, or no result store ({error}). Choose another --out.") from None
        raise InputError(f"{path}: cannot write it: {error}. Is the disk full? {KEPT}") from None


def _prepare(database: sqlite3.Connection, path: Path) -> None:
    application, version = (
        database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
    )
    is_new = not database.execute("SELECT 1 FROM sqlite_master").fetchone()
    if not is_new and application != APPLICATION:
        raise InputError(f"{path}: this is not a result store, so it is left alone. Choose another --out.")
    if version > FORMAT:
        raise InputError(f"{path}: format {version} is newer than this release reads ({FORMAT}). Upgrade frp-verify.")
    database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;" + (SCHEMA if is_new else ""))
    if version < 2:
        database.executescript(TO_FORMAT_2)
    if version < 4:  # format 3 had the same tables
        database.executescript(TO_FORMAT_4)


class Store:
    """Each statement is a transaction of its own. Runs that a campaign no longer asks for are kept."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._execute = database.execute

    def last_command(self) -> int:
        return int(self._execute("SELECT max(id) FROM commands").fetchone()[0] or 0)

    def unfinished_since(self, campaign: str) -> int | None:
        """The command that began it, if its last one was interrupted."""
        row = self._execute("SELECT unfinished_since FROM commands WHERE campaign = ? ORDER BY id DESC", [campaign])
        return next((since for (since,) in row), None)

    def begin_command(self, number: int, campaign: str, since: int) -> None:
        self._execute("INSERT INTO commands VALUES (?, ?, ?)", [number, campaign, since])

    def finish_command(self) -> None:
        self._execute("UPDATE commands SET unfinished_since = NULL WHERE id = ?", [self.last_command()])

    def add_outline(self, outline: Outline) -> None:
        cases = [case._asdict() | {"known": known and asdict(known)} for case, known in outline.cases.items()]
        solvers = [{key: value for key, value in vars(s).items() if key != "source"} for s in outline.solvers]
        limits = outline.limits._asdict()
        record = vars(outline) | {"cases": cases, "solvers": solvers, "seeds": list(outline.seeds), "limits": limits}
        self._execute("REPLACE INTO campaigns (outline) VALUES (?)", [json.dumps(record, default=str)])

    def last_outline(self) -> Outline | None:
        row = self._execute("SELECT outline FROM campaigns ORDER BY id DESC").fetchone()
        if not row:
            return None
        record = json.loads(row[0])
        known = [case.pop("known") for case in record["cases"]]
        record["cases"] = {CaseId(**c): k and Optimum(**k) for c, k in zip(record["cases"], known, strict=True)}
        record["solvers"] = [Configuration(**solver) for solver in record["solvers"]]
        return Outline(**record | {"limits": Limits(**record["limits"])})

    def add_optimum(self, case_key: str, outline: Outline, optimum: Optimum) -> None:
        row = (case_key, optimum.source, outline.reference_time_limit, *astuple(optimum)[:3])
        self._execute("REPLACE INTO optima VALUES (?, ?, ?, ?, ?, ?)", row)

    def optima(self, outline: Outline) -> dict[CaseId, Optimum]:
        """Those that are listed, or that the reference has settled."""
        solved = self.found_by(outline.reference, outline)
        return {case: optimum for case, known in outline.cases.items() if (optimum := known or solved.get(case))}

    def found_by(self, source: str, outline: Outline) -> dict[CaseId, Optimum]:
        """An unproven one is tried again only with more time."""
        query = """SELECT case_key, status, ofv, cost FROM optima
            WHERE reference = ? AND (status IN ('optimal', 'infeasible') OR time_limit >= ?)"""
        rows = self._execute(query, [source, outline.reference_time_limit])
        found = {key: Optimum(status, ofv, cost, source) for key, status, ofv, cost in rows}
        return {case: found[case.key] for case in outline.cases if case.key in found}

    def _certified(self, outline: Outline) -> dict[CaseId, Optimum]:
        """Optima, and else bounds."""
        if not outline.certify:
            return {}
        optima = {case: optimum for case, optimum in self.found_by(CERTIFIED, outline).items() if optimum.proven}
        return self.found_by(CERTIFIED_BOUND, outline) | optima

    def add_run(self, key: RunKey, solver: Configuration, record: Record, machine: Machine) -> None:
        self._execute("INSERT OR IGNORE INTO machines (host, hardware, versions) VALUES (?, ?, ?)", machine)
        found = self._execute("SELECT id FROM machines WHERE (host, hardware, versions) = (?, ?, ?)", machine)
        row = dict(zip(KEY.split(", "), key, strict=True)) | _columns(record)
        row |= {"solver": _storable(solver.label), "parameters": json.dumps(solver.parameters, default=str)}
        row |= {"machine": found.fetchone()[0], "command": self.last_command()}
        statement = f"REPLACE INTO runs ({', '.join(row)}, finished) VALUES ({'?, ' * len(row)} datetime('now'))"
        self._execute(statement, list(row.values()))

    def has(self, key: RunKey, solver: Configuration) -> bool:
        query = f"SELECT 1 FROM runs WHERE ({KEY}) = (?, ?, ?, ?, ?) AND command >= ?"
        return bool(self._execute(query, [*key, solver.since]).fetchone())

    def runs(self) -> dict[RunKey, tuple[float | None, int]]:
        """How long each took, unless it failed, and the command that made it."""
        rows = self._execute(f"SELECT {KEY}, seconds, command FROM runs")
        return {RunKey(*key): (seconds, command) for *key, seconds, command in rows}

    def results(self, outline: Outline) -> StoredCampaign:
        query = f"""SELECT seed, machine, command, finished, failure, status, ofv, cost, assignment, bound, seconds,
            seconds_to_best, evaluations, trace, untimed, cpu_seconds FROM runs
            WHERE ({KEY.removesuffix(", seed")}) = (?, ?, ?, ?) AND command >= ? ORDER BY seed"""
        records, used, reused, seeds = [], set(), {}, set(outline.seeds)
        optima, certified = self.optima(outline), self._certified(outline)
        refuted = {
            case: old
            for case, old in optima.items()
            if old.proven and case in certified and old.differs_from(certified[case])
        }
        for case, old in optima.items():
            new = certified.get(case, old)
            optimum = new if new.proven or not old.proven or case in refuted else old
            for solver in outline.solvers:
                allowance, key = outline.allowance(case, solver), outline.key(case, solver, 0)[:4]
                for seed, machine, command, finished, *row in self._execute(query, [*key, solver.since]):
                    if seed in seeds:
                        used.add(machine)
                        if command < outline.number:
                            reused[RunKey(*key, seed)] = finished
                        records.append(judged(_record(case, solver.label, seed, allowance, row), optimum))
        machines = self._execute("SELECT id, hardware, versions FROM machines")
        setups = [(hardware, versions) for id_, hardware, versions in machines if id_ in used]
        return StoredCampaign(outline, records, setups, refuted, reused)


def _columns(record: Record) -> dict[str, Any]:
    if record.failure:
        return {"failure": _storable(record.failure), "status": "failed"}
    trace = [[round(seconds, 6), *rest] for seconds, *rest in record.trace]
    return (record.plan._asdict() if record.plan else {}) | {
        "status": record.status,
        "bound": record.bound,
        "seconds": record.seconds,
        "seconds_to_best": record.seconds_to_best,
        "evaluations": min(record.evaluations, 2**63 - 1) if record.is_counted else None,
        "trace": json.dumps(trace, separators=(",", ":")),
        "untimed": record.untimed,
        "cpu_seconds": record.cpu_seconds,
    }


def _record(case: CaseId, solver: str, seed: int, allowance: Allowance, row: Sequence[Any]) -> Record:
    failure, status, ofv, cost, assignment, bound, seconds, to_best, evaluations, trace, untimed, cpu_seconds = row
    if failure:
        return Record(case, solver, seed, allowance, failure)
    plan = None if ofv is None else Score(ofv, cost, assignment)
    effort = (seconds, to_best, evaluations or 0, json.loads(trace), untimed, cpu_seconds, evaluations is not None)
    return Record(case, solver, seed, allowance, None, status, plan, bound, *effort)


def _storable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()
