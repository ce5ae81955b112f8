"""The project's tasks. Each makes an environment of its own; see docs/verification.md."""

import re
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import permutations
from pathlib import Path

import nox

nox.options.sessions = ["lint", "tests", "verify"]
nox.options.reuse_venv = "yes"

PYTEST = ("pytest", "-q", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup")
ROOT = Path(__file__).resolve().parent


@nox.session
def verify(session: nox.Session) -> None:
    """Every built-in solver, the properties and the gap gates. Or your solver: `-- my_search.py:search`."""
    if session.posargs:
        session.install("-e", ".")
        session.chdir(session.invoked_from)
        session.run("frp", "verify", *session.posargs)
    else:
        _verify(session)


def _verify(session: nox.Session) -> None:
    # Most of a library is never imported. What is, gets compiled to bytecode once, and not by each of many processes.
    session.install("--no-compile", "-e", ".", "pytest>=8", "pytest-xdist>=3")
    session.env["PYTHONDONTWRITEBYTECODE"] = ""
    session.run("frp", "verify", "--time-limit", "0.05")
    files = [file for file in sorted(Path("tests").rglob("test_*.py")) if "mark.verify" in file.read_text("utf-8")]
    with tempfile.TemporaryDirectory() as out, ThreadPoolExecutor() as beside:  # neither is limited by the clock
        gate = ("frp", "gap", "tests/baseline/campaign.toml", "--baseline", "tests/baseline/runs.csv", "--out", out)
        printed = beside.submit(session.run, *gate, silent=True)
        session.run(*PYTEST, "-m", "verify", *files)  # the other files import what is not installed here
        print(printed.result())


@nox.session
def tests(session: nox.Session) -> None:
    """The tests without the properties and the gates. Arguments go to pytest."""
    session.install("-e", ".[test]")
    session.env["PYTHONDONTWRITEBYTECODE"] = ""  # or each of some hundred commands would compile our source anew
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
    session.install("-e", ".")
    if "--skip-verify" not in session.posargs:
        _verify(session)
    chosen = [argument for argument in session.posargs if argument != "--skip-verify"]
    for name, *arguments in [chosen] if chosen else [["speed"], ["hits"], ["gaps"], ["proofs"], ["shapes"]]:
        if name == "gaps":
            session.run("frp", "gap", "full-size", "--out", "bench-report", *arguments)
        else:
            session.run("python", "-m", f"benchmarks.{name}", *arguments)


@nox.session
def certify(session: nox.Session) -> None:
    """Write and check a proof for each case of the built-in suites, or of those that you name."""
    session.install("-e", ".")
    session.run("python", "-m", "benchmarks.certify", *session.posargs)


@nox.session
def mutate(session: nox.Session) -> None:
    """Plant bugs in what a verdict rests on, and see that the tests catch them. Or in some parts: `-- checker gate`."""
    session.install("-e", ".", "pytest>=8", "mutmut==3.10.0")  # we add to its list of operators, which is not public
    session.run("python", "tests/mutation/mutate.py", session.create_tmp(), *session.posargs)


@nox.session
def crosscheck(session: nox.Session) -> None:
    """The branch and bound against HiGHS on 2,000 generated instances, or on as many as you give."""
    session.install("-e", ".")
    session.run("python", "-m", "benchmarks.crosscheck", *session.posargs)


@nox.session
def report(session: nox.Session) -> None:
    """Rebuild the reports in reports/. Name some, then any options for `frp gap`: `-- paper --jobs 2`."""
    session.install("-e", ".")
    names, options = sorted(file.parent.name for file in ROOT.glob("reports/*/README.md")), list(session.posargs)
    chosen = []
    while options and options[0] in names:
        chosen.append(options.pop(0))
    for name in chosen or names:
        if (script := ROOT / "reports" / name / "study.py").exists():
            session.run("python", script)
        else:
            session.run("frp", "gap", f"reports/{name}/campaign.toml", *options)


@nox.session
def smoke(session: nox.Session) -> None:
    """Install the package, and use each command once. For systems that the tests are not written for."""
    session.install(".")
    with tempfile.TemporaryDirectory() as scratch:
        _use(session, Path(session.bin), Path(scratch, "work"))


@nox.session(python="3.11", reuse_venv=False)
def lowest(session: nox.Session) -> None:
    """The smoke test and a Dask campaign, with the lowest version of each dependency that pyproject.toml allows."""
    project = nox.project.load_toml("pyproject.toml")["project"]
    declared = [
        *project["dependencies"],
        *(bounds for extra in ("app", "cluster", "tune") for bounds in project["optional-dependencies"][extra]),
    ]
    session.install(".", "ortools", "pytest", *(re.sub(">=([^,]*).*", r"==\1", bounds) for bounds in declared))
    for first, second in permutations(["highspy", "ortools.sat.python.cp_model"]):
        session.run("python", "-c", f"import {first}, {second}")
    with tempfile.TemporaryDirectory() as scratch:
        _use(session, Path(session.bin), Path(scratch, "work"))
    session.run("pytest", "-q", "tests/bench/campaign/test_survival.py", "-k", "cluster")
    session.run("pytest", "-q", "tests/api/test_tune.py", "-k", "helps")


@nox.session(python=["3.11", "3.13"])
def release(session: nox.Session) -> None:
    """Install a wheel, and then the last commit by its git URL, outside the checkout, and use each."""
    with tempfile.TemporaryDirectory(prefix="frp été 工場 ") as scratch, session.chdir(scratch):
        place = Path(scratch)
        session.run("python", "-m", "pip", "wheel", "-q", "--no-deps", ROOT)
        session.run("python", "-m", "venv", "env")
        for kind, source in (("wheel", next(place.glob("*.whl"))), ("git", f"git+{ROOT.as_uri()}")):
            session.run(place / "env/bin/pip", "install", "-q", source, external=True)
            installed = set((place / "env").rglob("*"))
            _use(session, place / "env/bin", place / kind)
            if written := set((place / "env").rglob("*")) - installed:
                session.error(f"A read-only installation could not have written {min(written)}.")
            if not any(path.match("site-packages/frp/py.typed") for path in installed):
                session.error("py.typed is not installed.")
            if any(path.name == "cbcbox" for path in installed):
                session.error("A development build of CBC is installed.")
            session.run(place / "env/bin/pip", "uninstall", "-qy", "frp-verify", external=True)


def _use(session: nox.Session, programs: Path, folder: Path) -> None:
    """In a terminal that isn't UTF-8, with the temporary folder and the cache under an awkward name."""
    folder.mkdir()
    (folder / "工場 1.csv").write_bytes((ROOT / "examples/plants.csv").read_bytes().replace(b"East", "東".encode()))
    env = {"TMPDIR": str(folder), "NUMBA_CACHE_DIR": str(folder.parent / "cache"), "PYTHONIOENCODING": "ascii"}
    quick = ("--max-evals", "1000", "--seeds", "1")
    plants = ("工場 1.csv", "--budget-ratio=0.8")
    (folder / "my search.py").write_text("def search(instance, run):\n    return [2] * instance.n\n")

    def run(name: str, *arguments: str, status: int = 0) -> None:
        program = shutil.which(name, path=programs) or session.error(f"{name} is not installed.")  # frp.exe on Windows
        session.run(program, *arguments, env=env, external=True, silent=True, success_codes=[status])

    frp = partial(run, "frp")

    with session.chdir(folder):
        run("python", "-m", "frp", "--version")
        frp("--help")
        frp("gap", "--help")
        frp("solve", status=2)
        frp("solve", *plants, "--solver=cbc", "-o", "a plan.xlsx", "--plot=é.png", "--proof=a proof")
        frp("solve", *plants, "--solver=highs")
        frp("solve", *plants, "--solver=my search.py:search", "--time-limit=5")
        frp("check", *plants, "a plan.xlsx", "--proof=a proof")
        frp("frontier", *plants)
        frp("export", *plants)
        frp("gap", "edge", "small", "--jobs", "2", *quick)
        frp("tune", "sequential", status=2)
        frp("verify", "sequential", *quick)
