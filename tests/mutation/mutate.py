"""`nox -s mutate`: mutmut plants one bug at a time in what a verdict rests on, and the tests must notice.

It works on a copy, in the folder that is the first argument. Any others name the parts to mutate.
"""

import ast
import json
import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from itertools import takewhile
from pathlib import Path

from tabulate import tabulate

HERE, ROOT = Path(__file__).resolve().parent, Path(__file__).resolve().parents[2]
PARTS = {
    "checker": ["frp/proof/checker.py"],
    "evaluator": ["frp/problem/plan.py", "frp/problem/violations.py", "frp/problem/numbers.py", "frp/problem/rules.py"],
    "referee": ["frp/contract/referee.py", "frp/running/scoring.py", "frp/bench/record.py"],
    "statistics": [
        "frp/bench/gaps.py",
        *(
            f"frp/bench/statistics/{name}.py"
            for name in ("summary", "significance", "signed_ranks", "intervals", "ranks")
        ),
    ],
    "gate": [
        "frp/bench/statistics/regression.py",
        "frp/bench/statistics/single_case.py",
        "frp/bench/campaign/baseline.py",
        "frp/bench/campaign/runs_file.py",
    ],
}
TESTS = {
    "checker": [f"tests/proof/test_checker{part}.py" for part in ("", "_rules", "_bounds")],
    "evaluator": [
        "tests/problem/test_plan.py",
        *(f"tests/problem/test_{name}.py" for name in ("rules", "numbers", "fuller")),
    ],
    "referee": ["tests/contract", "tests/running/test_scoring.py", "tests/bench/test_record.py"],
    "statistics": ["tests/bench/test_gaps.py", "tests/bench/statistics"],
    "gate": ["tests/bench/statistics/test_regression.py", "tests/bench/campaign/test_baseline.py"],
}
LEFT_OUT = "not (runs_alone or no_floating_point or step_too_few or random_damage or simulated or the_true)"
"""Two tests of the checker fail on the lines that mutmut adds, and the others are too slow to run for each mutant."""
SURVIVED, UNTESTED, NOT_RUN = 0, 33, None
"""Of mutmut's exit codes for a mutant. Any other means that a test failed, crashed or hung."""


def undecorated(source):
    """mutmut passes over decorated functions, and many a verdict is a property. So decorators become plain calls."""
    lines = source.splitlines(keepends=True)
    functions = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)]
    for function in sorted(functions, key=lambda node: -node.lineno):
        for decorator in function.decorator_list:
            call = f"{function.name} = {ast.unparse(decorator)}({function.name})\n"
            lines.insert(function.end_lineno, " " * function.col_offset + call)
            lines[decorator.lineno - 1] = "\n"
    return "".join(lines)


def prepare(part, folder):
    shutil.rmtree(folder, ignore_errors=True)
    for name in ("frp", "milp", "tests"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for file in PARTS[part]:
        (folder / file).write_text(undecorated((ROOT / file).read_text("utf-8")), "utf-8")
    settings = {
        "source_paths": ["frp"],
        "also_copy": ["milp"],
        "only_mutate": PARTS[part],
        "pytest_add_cli_args_test_selection": ["-m", "not verify", "-k", LEFT_OUT, *TESTS[part]],
        "timeout_multiplier": 3,
        "timeout_constant": 3,
    }
    table = "".join(f"{key} = {json.dumps(value)}\n" for key, value in settings.items())
    (folder / "pyproject.toml").write_text(
        f"{(ROOT / 'pyproject.toml').read_text('utf-8')}\n[tool.mutmut]\n{table}", "utf-8"
    )


def mutants(part, folder):
    """Each one's exit code and, unless it was killed, its function and its changed line."""
    for file in PARTS[part]:
        codes = json.loads((folder / "mutants" / f"{file}.meta").read_text("utf-8"))["exit_code_by_key"]
        tree = ast.parse((folder / "mutants" / file).read_text("utf-8"))
        functions = {node.name: node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)}
        for key, code in codes.items():
            name = key.rpartition(".")[2]
            if code in (SURVIVED, UNTESTED, NOT_RUN):
                yield described(functions[name], functions[re.sub(r"\d+$", "orig", name)])
            else:
                yield None


def in_common(first, second):
    """How many words they begin with alike."""
    return len(list(takewhile(bool, map(str.__eq__, first, second))))


def described(mutant, original):
    """The function, and the words that changed with a few around them. It stays the same when other lines change."""
    old, new = (" ".join(map(ast.unparse, function.body)).split() for function in (original, mutant))
    same_start, same_end = in_common(old, new), in_common(old[::-1], new[::-1])
    same_end = min(same_end, len(old) - same_start, len(new) - same_start)
    before, after = old[max(same_start - 3, 0) : same_start], old[len(old) - same_end :][:2]
    was, now = (" ".join(words[same_start : len(words) - same_end])[:80] for words in (old, new))
    name = original.name.removesuffix("__mutmut_orig").removeprefix("x_").replace("xǁ", "").replace("ǁ", ".")
    return " ".join([f"{name}:", *before, f"«{was} → {now}»", *after])


def main(place, *parts):
    explained, rows, faults = tomllib.loads((HERE / "survivors.toml").read_text("utf-8")), [], []
    for part in parts or PARTS:
        prepare(part, folder := Path(place, part).resolve())
        with (folder / "mutmut.log").open("w") as log:
            done = subprocess.run([sys.executable, HERE / "operators.py", "run"], cwd=folder, stdout=log, stderr=log)
        if done.returncode:
            sys.exit(f"mutmut failed: see {log.name}")
        found = list(mutants(part, folder))
        survivors = Counter(filter(None, found))
        harmless = Counter(mutant for group in explained.get(part, []) for mutant in group["mutants"])
        faults += [
            f"{part}: no test notices {json.dumps(m, ensure_ascii=False)}" for m in (survivors - harmless).elements()
        ]
        faults += [f"{part}: it is listed, but does not survive: {mutant}" for mutant in harmless - survivors]
        killed = found.count(None)
        rows.append([part, len(found), killed, (survivors & harmless).total(), (survivors - harmless).total()])
    print(*faults, tabulate(rows, ["part", "mutants", "killed", "harmless", "unexplained"], "pipe"), sep="\n")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main(*sys.argv[1:])
