import io
import json
import shlex

import openpyxl
import pytest
import typer
from typer.testing import CliRunner

import frp
from frp.cli.read import read as read_command


@pytest.fixture
def read(tmp_path):
    """Text or bytes, or a workbook given as the text of each sheet."""

    def load(content, name="plants.csv", **options):
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, text in content.items():
                sheet = book.create_sheet(title)
                for line in text.splitlines():
                    sheet.append([float(c) if c.replace(".", "").isdigit() else c or None for c in line.split(",")])
            book.save(stream := io.BytesIO())
            content = stream.getvalue()
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return frp.read(tmp_path / name, **{"budget_ratio": 0.8} | options)

    return load


@pytest.fixture(scope="session")
def controller():
    """Runs `frp read`, and adds the options of an answer as they are printed, until no question is left."""
    app = typer.Typer()
    app.command()(read_command)

    def run(path, options, as_json=False):
        done = CliRunner().invoke(app, [str(path), *options, *["--json"] * as_json], catch_exceptions=False)
        return json.loads(done.stdout) if as_json else done.stdout

    def follow(path, knows=(), blanks=(), options=()):
        """It takes the first answer that has words that it `knows`, or else the very first."""
        options, asked, blanks = [*options], [], dict(blanks)
        while (text := run(path, options)).startswith("Question: "):
            question, *answers = text.split("\n\n")[0].splitlines()
            assert question not in asked, f"{options} led back to\n{text}"
            assert answers, text
            asked.append(question)
            answer = next((answer for answer in answers if any(words in answer for words in knows)), answers[0])
            for word in shlex.split(answer.partition(", add: ")[2]):
                options.append(next((word.replace("NUMBER", x) for key, x in blanks.items() if key in word), word))
        return run(path, options, as_json=True), asked, options

    return follow
