"""The app's process. Requests are served by threads, and solves run in the main one, where they can be interrupted."""

import logging
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

from flask import Flask, Response, request
from werkzeug.serving import make_server

from frp.app.routes import Routes
from frp.app.tables import Tables
from frp.app.tasks import Worker
from frp.problem.errors import InputError

LOOPBACK = "127.0.0.1"
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'; form-action 'self'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def serve(file: Path | None, port: int, *, opens_browser: bool) -> None:
    """Until Ctrl-C. Uploads are kept in a private temporary folder, which goes with it."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"--port: cannot listen on {port}: {error.strerror.partition(' (')[0] if error.strerror else error}."
        ) from None
    with listener, tempfile.TemporaryDirectory(prefix="frp-app-", ignore_cleanup_errors=True) as folder:
        port, worker = listener.getsockname()[1], Worker()
        app = Flask(__name__)
        app.config |= {"MAX_FORM_MEMORY_SIZE": 10**7, "MAX_FORM_PARTS": 10**5}
        app.before_request(_guard(port))
        app.after_request(_with_headers)
        Routes(Tables(Path(folder), file), worker).add_to(app)
        server = make_server(LOOPBACK, port, app, threaded=True, fd=listener.fileno())
        threading.Thread(target=server.serve_forever, daemon=True).start()

        def announce() -> None:
            print(
                f"The planner's page is at {(address := f'http://{LOOPBACK}:{port}/')} until you press Ctrl-C.",
                flush=True,
            )
            if opens_browser:
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

        worker.work(announce)


def _guard(port: int) -> Callable[[], Response | None]:
    """Another host name could be a site that has pointed its name at this computer."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}

    def refusal() -> Response | None:
        headers, own = request.headers, f"http://{request.headers.get('Host')}"
        is_ours = headers.get("Origin", own) == own and headers.get("Referer", f"{own}/").startswith(f"{own}/")
        if headers.get("Host") in hosts and is_ours and headers.get("Sec-Fetch-Site") in (None, "none", "same-origin"):
            return None
        return Response(
            "This app answers only its own page, at the address that it printed.", 403, mimetype="text/plain"
        )

    return refusal


def _with_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    return response
