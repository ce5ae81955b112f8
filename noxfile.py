"""The project's tasks. Each makes an environment of its own; see docs/verification.md."""

import nox

nox.options.sessions = ["lint", "tests", "verify"]
nox.options.reuse_venv = "yes"

PYTEST = ("pytest", "-q", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup")


@nox.session
def verify(session: nox.Session) -> None:
    """Every built-in solver, the properties and the gap gates. Or your solver: `-- my_search.py:search`."""
    session.install("-e", ".[test]")
    if session.posargs:
        session.chdir(session.invoked_from)
        session.run("frp", "verify", *session.posargs)
    else:
        _verify(session)


def _verify(session: nox.Session) -> None:
    session.run("frp", "verify")
    session.run(*PYTEST, "-m", "verify")


@nox.session
def tests(session: nox.Session) -> None:
    """The tests without the properties and the gates. Arguments go to pytest."""
    session.install("-e", ".[test]")
    session.run(*PYTEST, "-m", "not verify", *session.posargs)


@nox.session
def lint(session: nox.Session) -> None:
    """ruff, strict mypy, and the layers."""
    session.install("-e", ".[lint]")
    session.run("ruff", "check")
    session.run("ruff", "format", "--check")
    session.run("mypy")
    session.run("lint-imports")


@nox.session
def bench(session: nox.Session) -> None:
    """The benchmarks at n = 20–28, once the verification has passed. Or one of them: `-- --skip-verify large`."""
    session.install("-e", ".[test]")
    if "--skip-verify" not in session.posargs:
        _verify(session)
    chosen = [argument for argument in session.posargs if argument != "--skip-verify"]
    for name, *arguments in [chosen] if chosen else [["speed"], ["hits"], ["gaps"], ["proofs"]]:
        if name == "gaps":
            session.run("frp", "gap", "full-size", "--out", "bench-report", *arguments)
        else:
            session.run("python", "-m", f"benchmarks.{name}", *arguments)


@nox.session
def crosscheck(session: nox.Session) -> None:
    """The branch and bound against HiGHS on 2,000 generated instances, or on as many as you give."""
    session.install("-e", ".")
    session.run("python", "-m", "benchmarks.crosscheck", *session.posargs)
