"""The app in a real browser."""

import json
import shlex
import shutil
import signal
from pathlib import Path

import psutil
import pytest

import frp
from benchmarks.fuller import firm

pytestmark = pytest.mark.xdist_group("app")
ROOT = Path(__file__).parents[2]
ACCOUNTS = ROOT / "tests/files/sheets/accounts"


def shown(page, text, place="#outcome"):
    page.locator(f"form:not([data-stale]) {place}").get_by_text(text).first.wait_for()


def choose(page, words):
    page.locator(".choice", has_text=words).first.get_by_role("button").click()


def download(page, button, folder):
    with page.expect_download() as coming:
        page.get_by_role("button", name=button).click()
    coming.value.save_as(path := folder / coming.value.suggested_filename)
    return path


def test_from_an_upload_with_a_question_to_a_plan_that_check_accepts(page, cli, tmp_path):
    page.set_input_files("#upload", shutil.copy(ACCOUNTS / "profit-and-loss.xlsx", tmp_path))
    shown(page, "rises in step with the output")
    shown(page, "Site P&L FY26", ".sheet")
    choose(page, "is a total for the period")
    page.get_by_label("Your number").fill("90%")
    choose(page, "one rate")
    shown(page, "Proven optimal", "#plan")
    page.fill("#budget_ratio", "85")
    shown(page, "Output kept: 469,200 of 504,000 t")

    page.click("[data-cell=B9]")
    page.fill("#value", "1800")
    page.get_by_role("button", name="Correct").click()
    shown(page, "(today: 130,800)")
    page.get_by_text("Keep or close a plant").click()
    page.select_option("#decision-3", label="must stay open")
    shown(page, "Rules: Kassel must stay open")
    cost = page.locator("#plan p", has_text="against a budget").inner_text()

    plan, proof, board = (download(page, name, tmp_path) for name in ("The workbook", "The proof", "for the board"))
    _, _, table, *options = shlex.split(page.inner_text("#command"))
    assert cost in cli("solve", table, *options).stdout
    assert "Proven: " in cli("check", table, plan, "--proof", proof, *options).stdout
    assert cost in board.read_text()
    assert "frp-app" not in board.read_text()

    page.get_by_role("button", name="Undo: Cell B9").click()
    shown(page, "(today: 133,800)")
    shown(page, "Rules: Kassel must stay open")


def test_the_example_is_tried_explained_and_compared_by_keyboard(page):
    def press(control):
        page.locator(control).press("Enter")

    press("#example")
    shown(page, "Saving: 40,194.96 EUR k")
    shown(page, "Zaragoza closes, and Toulouse stays open", "#others")
    page.select_option("#about", label="Vigo")
    page.select_option("#to", label="Bari")
    press("#ask-why")
    shown(page, "Bari stays open in this plan", "#reason")
    press("#ask-frontier")
    shown(page, "Leipzig", "#cuts")
    press("#pin")
    shown(page, "This is scenario A")
    page.locator("#slide-budget_ratio").press("ArrowRight")
    shown(page, "against a budget of 464,754.225", "#plan")
    shown(page, "40,194.96 EUR k", "#compare")

    press("summary:text('Forbid a move')")
    page.select_option("#source", label="Vigo")
    page.select_option("#target", label="Porto")
    press("#forbid")
    shown(page, "Vigo may not move to Porto", "#plan")
    page.select_option("#rule", "keep_at_least")
    page.select_option("#group", label="in each Country")
    press("#limit")
    shown(page, "at least 1 must stay open in each of Germany", "#plan")
    page.fill("#keep_output", "99")
    shown(page, "to keep 99% of today's output", "#plan")
    shown(page, "40,194.96 EUR k", "#compare")

    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    controls = "input:not([type=hidden], [type=radio]:not(:checked)), select, button, summary"
    page.focus("#upload")
    for _ in range(page.locator(controls).count() + 30):
        page.evaluate("document.activeElement.dataset.reached = ''")
        page.keyboard.press("Tab")
    assert page.locator(f":is({controls}):not([data-reached])").count() == 0
    for width in (1366, 820):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_plan_is_hidden_as_soon_as_its_settings_change(page):
    page.click("#example")
    shown(page, "Proven optimal", "#plan")
    page.route("**/plan", lambda route: None)
    page.fill("#years", "3")
    assert not page.locator("#plan").is_visible()
    page.unroute_all(behavior="ignoreErrors")


@pytest.mark.parametrize("n", [40, 150])
def test_a_long_solve_shows_its_best_plan_and_can_be_stopped(page, tmp_path, n):
    frp.write(firm("whole", n, 0.75, 0).replace(transfer=0.95123), tmp_path / "hard.json")
    page.set_input_files("#upload", tmp_path / "hard.json")
    shown(page, "Best so far, not proven")
    page.get_by_role("button", name="Stop").click()
    page.locator("#ask-why").wait_for()
    assert page.inner_text(".verdict") == "Not proven"


def test_a_bad_file_gets_the_readers_message_and_names_stay_text(page, tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(101 * 10**6)
    page.set_input_files("#upload", tmp_path / "big.csv")
    shown(page, "big.csv: the file is larger than 100 MB")
    page.set_input_files("#upload", {"name": "<i>x.xlsx", "mimeType": "text/plain", "buffer": b"PK\x03\x04 cut off"})
    shown(page, "<i>x.xlsx: this workbook is password-protected, damaged or cut off")
    page.set_input_files("#upload", ACCOUNTS / "error-as-zero.ods")
    shown(page, '"#REF!" is not a number')
    page.fill("#cell", "B3")
    page.fill("#value", "3600")
    page.click("#correct")
    shown(page, "Today's cost is 133,800")

    names = ["<img src=x onerror=alert(1)>", '"><script>alert(2)</script>', "a\nb {{7*7}}"]
    frp.write(frp.read(ROOT / "examples/three-plants.json").replace(names=names), tmp_path / "names.json")
    page.set_input_files("#upload", tmp_path / "names.json")
    shown(page, f"Close {names[0]} and {names[1]}.")
    page.select_option("#about", json.dumps(names[2]))
    page.click("#ask-why")
    shown(page, "{{7*7}} stays open", "#reason")


def test_ctrl_c_ends_it_with_all_that_it_started(page, start_app, tmp_path):
    frp.write(firm("whole", 150, 0.75, 0), tmp_path / "hard.json")
    app = start_app(tmp_path / "hard.json")
    page.goto(app.url)
    shown(page, "Best so far")
    children = psutil.Process(app.process.pid).children(recursive=True)
    app.process.send_signal(signal.SIGINT)
    assert (app.process.wait(60), bool(children), psutil.wait_procs(children, 10)[1]) == (130, True, [])
    assert not list(app.folder.iterdir())
    page.get_by_text("The app doesn't answer").wait_for()
