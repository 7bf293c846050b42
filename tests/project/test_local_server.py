"""The helper that starts Jupyter for the other tests, given a stand-in that is slow or broken."""

import sys

import pytest

from tools.local_server import serve

pytestmark = pytest.mark.slow

LISTENS_LATE = """
import http.server, time
server = http.server.HTTPServer(
    ("127.0.0.1", 0), http.server.SimpleHTTPRequestHandler, bind_and_activate=False
)
server.server_bind()
print(f"http://127.0.0.1:{server.server_port}/", flush=True)
time.sleep(1)
server.server_activate()
server.serve_forever()
"""


def test_a_server_that_names_its_address_before_it_listens_is_waited_for(tmp_path):
    (tmp_path / "greeting").write_text("hello")
    with serve(tmp_path, tmp_path, [sys.executable, "-c", LISTENS_LATE]) as server:
        assert server.ask("greeting").text == "hello"


def test_a_server_that_ends_at_once_is_reported_with_its_log(tmp_path):
    command = [sys.executable, "-c", "raise SystemExit('no such option')"]
    with (
        pytest.raises(RuntimeError, match="did not start:\nno such option"),
        serve(tmp_path, tmp_path, command),
    ):
        pass
