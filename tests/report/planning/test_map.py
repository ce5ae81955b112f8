"""The map, and the order of the board's page."""

import re
from itertools import combinations

import numpy as np
import openpyxl
import pytest

import frp
from frp.problem.geography import kilometres
from frp.report.drawing import saved, styled
from frp.report.planning.map.figure import has_a_map, map_figure
from frp.report.planning.map.land import land_within
from frp.report.planning.map.views import in_one_piece

RNG = np.random.default_rng(2)
PLACES = {
    "one city": [(51.53, -0.27), (51.55, -0.02), (51.46, -0.14), (51.49, 0.03), (51.535, -0.26)],
    "the date line": [(-36.8, 174.8), (-18.1, 178.4), (-13.8, -171.8), (21.3, -157.9), (-33.9, 151.2)],
    "three continents": np.repeat([(39, -90), (49, 14), (30, 111)], 20, axis=0) + RNG.uniform(-6, 6, (60, 2)),
    "one address": [(35.7, 139.7)] * 4,
    "one plant": [(89.9, 180)],
    "one unknown": [(50, 8), (np.nan, np.nan), (52, 13), (48, 11)],
}


def plan_at(places):
    """Every third closes, and moves to the nearest that doesn't."""
    points, n = np.array(places, float).T, len(places)
    names = [f"Plant $number$ {k}" for k in range(n)]
    instance = frp.generate("tight", n).replace(names=names, latitude=points[0], longitude=points[1])
    closes = np.arange(n) % 3 == 2
    nearest = np.where(closes, np.inf, np.nan_to_num(kilometres(points, points), nan=1e9)).argmin(axis=1)
    return frp.evaluate(instance, np.where(closes, nearest, np.arange(n)))


@pytest.mark.parametrize("kind", PLACES)
def test_each_plant_is_named_once_and_no_names_collide(kind):
    plan = plan_at(PLACES[kind])
    with styled([]):
        figure = map_figure(plan)
        assert b"<svg" in saved(figure, "svg")
        texts = [text for axes in figure.axes for text in axes.texts if text.get_text().startswith("Plant")]
        boxes = [text.get_window_extent() for text in texts]
    known = np.array(plan.instance.names)[np.isfinite(plan.instance.latitude)]
    assert (has_a_map(plan.instance), sorted(text.get_text() for text in texts)) == (True, sorted(known))
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert len(figure.axes) == (4 if kind == "three continents" else 1)
    notes = " ".join(text.get_text() for text in figure.texts)
    assert ("Natural Earth" in notes, "Not shown" in notes) == (kind != "one city", kind == "one unknown")


def test_an_arrow_is_as_wide_as_what_moves():
    plan = plan_at([(45 + k % 3, 3 * k) for k in range(9)])
    with styled([]):
        widths = map_figure(plan).axes[0].collections[3].get_linewidths()
    assert np.array(widths) / max(widths) == pytest.approx(
        plan.instance.output[2::3] / plan.instance.output[2::3].max()
    )


def test_the_world_is_cut_where_there_is_no_plant():
    assert in_one_piece(np.array([170.0, -170, 175])).tolist() == [170, 190, 175]
    land = land_within(170, 200, 55, 72)
    assert [land.contains_point(point) for point in [(183, 67), (198, 66), (183, 58)]] == [True, True, False]


def test_the_boards_page_opens_with_the_decision_and_ends_with_the_data(cli, samples, browser, tmp_path):
    cli("solve", samples / "instance-layout-3.csv", "--keep-at-most=3", "-o", "plan.html")
    page = browser(tmp_path / "plan.html")
    assert [text.split()[0] for text in page.locator("p").all_inner_texts()[:3]] == ["Close", "Saving:", "Given"]
    assert re.fullmatch("H1(P)+IMGH2.*", "".join(page.evaluate("[...document.body.children].map(e => e.tagName)")))
    assert page.locator("h2").all_inner_texts()[:: len(page.locator("h2").all()) - 1] == [
        "The saving",
        "The data as it was read",
    ]


def test_the_frontiers_workbook_is_for_people_and_stops_at_half(cli, tmp_path):
    cli("generate", "--n", 6, "-o", "firm.json")
    for options, least in (((), 50), (("--from", 0.3), 30)):
        cli("frontier", "firm.json", *options, "-o", "f.xlsx")
        header, *rows = openpyxl.load_workbook(tmp_path / "f.xlsx")["Frontier"].values
        assert (header[3:6], min(row[0] for row in rows)) == (("Saving", "Output kept", "Output kept (%)"), least)
    cli("frontier", "firm.json", "-o", "f.csv")
    assert (tmp_path / "f.csv").read_text("utf-8-sig").startswith("budget_ratio,budget,status,ofv,cost")
