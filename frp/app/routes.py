"""What each request does. Every answer is a piece of the page, which htmx puts in its place."""

import json
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from flask import Flask, Response, make_response, render_template, request, send_file
from markupsafe import Markup

from frp.app import scenario as asking
from frp.app import settings as form
from frp.app.scenario import Download, Scenario
from frp.app.settings import Settings
from frp.app.tables import Table, Tables
from frp.app.tasks import Task, Worker
from frp.files.instance_reading import Outcome
from frp.files.sheets.columns import TARGETS
from frp.problem.errors import InputError
from frp.problem.reading import Answer
from frp.report.document import as_html_part
from frp.report.planning import plan_page, reading, saving
from frp.report.planning.plan import is_settled, title
from frp.report.planning.side_by_side import side_by_side
from frp.report.text import one_line

AT_ONCE = 0.7
"""Seconds that a request waits for its task, before the page shows progress."""
GONE = "The app no longer has this. Load the page again."


class Routes:
    def __init__(self, tables: Tables, worker: Worker) -> None:
        self._tables, self._worker = tables, worker
        self._pinned: dict[str, Scenario] = {}

    def add_to(self, app: Flask) -> None:
        app.add_url_rule("/", view_func=self.home)
        for view in (self.open, self.change, self.plan, self.ask, self.stop, self.pin):
            app.add_url_rule(f"/{view.__name__}", view_func=view, methods=["POST"])
        for view in (self.progress, self.file):
            app.add_url_rule(f"/{view.__name__}", view_func=view)
        app.register_error_handler(InputError, lambda error: render_template("error.html", error=str(error)))
        app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
        app.jinja_env.filters |= {
            "html": lambda blocks: Markup(as_html_part(blocks)),
            "line": one_line,
            "json": json.dumps,
        }
        shared = {
            "form": form,
            "page": plan_page,
            "read": reading,
            "saving": saving,
            "title": title,
            "targets": TARGETS,
        }
        app.jinja_env.globals |= shared | {"side_by_side": side_by_side, "is_settled": is_settled}

    def home(self) -> str:
        first = self._tables.first
        return render_template("home.html", workspace=Markup(self._opened(first)) if first else "")

    def open(self) -> str:
        if upload := request.files.get("upload"):
            return self._opened(self._tables.upload(upload.stream, upload.filename or ""))
        return self._workspace(self._tables.example, Settings(form.START | form.OF_THE_EXAMPLE))

    def change(self) -> str:
        """A button has been pressed that adds a choice, or takes one back."""
        table, settings = self._form()
        try:
            if undone := request.form.get("undo"):
                settings.choices = [choice for k, choice in enumerate(settings.choices) if str(k) != undone]
            else:
                settings.choose(form.chosen_in(request.form))
        except InputError as error:
            return self._workspace(table, settings, str(error))
        return self._workspace(table, settings)

    def plan(self) -> str:
        return render_template("outcome.html", **self._outcome(*self._form()))

    def ask(self) -> Response:
        result, what = self._task().value, request.values.get("what", "")
        questions: dict[str, Callable[[], object]]
        questions = {name: partial(asking.download, result, name, self._tables.folder) for name in asking.WRITERS}
        questions |= {"runners-up": partial(asking.runners_up, result), "frontier": partial(asking.cuts, result)}
        questions["why"] = partial(asking.why, result, *(_name_in(key) for key in ("about", "to")))
        if what not in questions or not getattr(result, "plan", None):
            raise InputError(GONE)
        return self._answer(self._worker.submit(Task(questions[what])), AT_ONCE)

    def progress(self) -> Response:
        return self._answer(self._task(), AT_ONCE / 2)

    def stop(self) -> tuple[str, int]:
        self._task().watch.is_stopping = True
        return "", 204

    def pin(self) -> str:
        if not isinstance(scenario := self._task(), Scenario) or not getattr(scenario.value, "plan", None):
            raise InputError(GONE)
        self._pinned[scenario.token] = scenario
        return render_template("pinned.html", scenario=scenario)

    def file(self) -> Response:
        if not isinstance(found := self._task().value, Download):
            raise InputError(GONE)
        return send_file(found.path, "application/octet-stream", as_attachment=True, download_name=found.name)

    def _task(self) -> Task:
        if not (task := self._worker.tasks.get(request.values.get("task", ""))):
            raise InputError(GONE)
        return task

    def _form(self) -> tuple[Table, Settings]:
        if not (table := self._tables.known.get(request.form.get("table", ""))):
            raise InputError(GONE)
        return table, Settings.of(request.form, request.form.getlist("choice"), request.form.getlist("decision"))

    def _opened(self, table: Table) -> str:
        settings = Settings()
        with suppress(InputError):
            if (budget := table.read({}).reading.budget) is not None:
                settings.choose(Answer("", {"budget": budget}))
        return self._workspace(table, settings)

    def _workspace(self, table: Table, settings: Settings, trouble: str = "") -> str:
        """The controls have the facilities of the table alone, so that a rule at fault can't hide them."""
        plain = None
        with suppress(InputError):
            keywords = settings.answers | {"make_less": settings.values.get("model") in ("make_less", "split")}
            plain = table.read(keywords)
        context = {"table": table, "settings": settings, "plain": plain, "trouble": trouble}
        return render_template("workspace.html", **self._outcome(table, settings) | context)

    def _outcome(self, table: Table, settings: Settings) -> dict[str, Any]:
        """Whatever was being worked on belongs to other settings."""
        ticket = self._worker.stop_all()
        found: Outcome | None = None
        scenario, error = None, ""
        try:
            keywords = settings.keywords
            share = keywords.pop("keep_output", None)
            found = table.read(keywords | ({} if share is None else {"budget": 0}))
            if not any(question.stops for question in found.questions):
                scenario = Scenario(found.ready(), share, settings.command(str(table.name)))
                self._worker.submit(scenario, ticket).done.wait(AT_ONCE)
        except InputError as cause:
            error = str(cause)
        sheets = table.sheets(settings.answers.get("encoding"))
        return {"found": found, "error": error, "sheets": sheets} | (self._state(scenario) if scenario else {})

    def _state(self, task: Task) -> dict[str, Any]:
        is_done = task.done.is_set()  # before the result is looked at, so that it is the last one
        state = {"task": task, "is_done": is_done, "seconds": time.perf_counter() - task.begun}
        result = task.result if isinstance(task, Scenario) else None
        version = f"{result.plan.ofv}-{result.plan.cost}" if result and result.plan else ""
        return state | {
            "result": result,
            "version": version,
            "pinned": self._pinned.get(request.values.get("pinned", "")),
        }

    def _answer(self, task: Task, seconds: float) -> Response:
        task.done.wait(seconds)
        state = self._state(task)
        is_the_same = not state["is_done"] and request.values.get("version") == state["version"]
        if is_the_same:  # so only the progress is drawn again
            response = make_response(render_template("progress.html", **state))
            response.headers["HX-Retarget"] = f"#progress-{task.token}"
            return response
        return make_response(render_template("plan.html" if isinstance(task, Scenario) else "answer.html", **state))


def _name_in(key: str) -> str:
    return form.name_in(request.form.get(key, ""))
