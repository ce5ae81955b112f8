"""Whom the app answers, and what a request can make it do."""

import json
import re
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

import psutil
import pytest

from frp.app.tables import EXAMPLE

pytestmark = pytest.mark.xdist_group("app")


def send(app, path, form=None, **headers):
    connection = HTTPConnection("127.0.0.1", app.port)
    headers = {"Content-Type": "application/x-www-form-urlencoded"} | {
        k.replace("_", "-"): v for k, v in headers.items()
    }
    connection.request("GET" if form is None else "POST", path, form and urlencode(form), headers)
    response = connection.getresponse()
    return response.status, response.read().decode()


def test_it_listens_on_the_loopback_address_alone(app):
    sockets = psutil.Process(app.process.pid).net_connections()
    assert {own.laddr.ip for own in sockets if own.status == "LISTEN"} == {"127.0.0.1"}
    assert send(app, "/", Host=f"localhost:{app.port}")[0] == 200


@pytest.mark.parametrize(("path", "form"), [("/", None), ("/static/app.js", None), ("/open", {})])
@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.test"},
        {"Host": "127.0.0.1.other.test"},
        {"Origin": "http://other.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Referer": "http://other.test/"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Sec_Fetch_Site": "same-site"},
    ],
)
def test_another_site_or_host_name_is_refused(app, path, form, headers):
    assert send(app, path, form, **headers)[0] == 403


def test_a_request_names_no_path_and_no_solver(app, tmp_path):
    (tmp_path / "secret.csv").write_text("name,fixed_cost,variable_cost,output,capacity\nSecret,1,1,1,1")
    form = {
        "table": re.search(r'name="table" value="(\w+)"', send(app, "/open", {})[1])[1],
        "aim": "budget",
        "budget": 1,
    }
    assert "no longer has this" in send(app, "/plan", form | {"table": tmp_path / "secret.csv"})[1]
    assert "no longer has this" in send(app, f"/file?task={tmp_path / 'secret.csv'}")[1]
    for keywords in ({"solver": "cmd:true"}, {"save_answers": True}, {"path": str(tmp_path)}):
        assert "a setting that it" in send(app, "/plan", form | {"choice": json.dumps(["", keywords])})[1]
    for field, value in [("budget", "-1"), ("budget", "nan"), ("years", "0"), ("transfer", "101"), ("aim", "")]:
        status, text = send(app, "/plan", form | {field: value})
        assert (status, 'class="error"' in text) == (200, True)


def test_a_port_that_is_taken_or_a_missing_file_is_named(app, cli):
    assert f"cannot listen on {app.port}" in cli("app", "--no-browser", "--port", app.port, status=2).stderr
    assert "none.csv: cannot read it" in cli("app", "--no-browser", "none.csv", status=2).stderr


def test_its_example_is_that_of_the_manual():
    assert EXAMPLE.read_text() == (Path(__file__).parents[2] / "examples" / EXAMPLE.name).read_text()
