"""A real Jupyter server on this computer alone, and its kernels as a browser reaches them."""

import json
import os
import re
import secrets
import subprocess
import sys
import time
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from socket import create_connection
from typing import Any

import requests
import websocket

JUPYTERLAB = (sys.executable, "-m", "jupyterlab")
ON_BINDER = (str(Path(__file__).resolve().parent.parent / "binder" / "start"), *JUPYTERLAB)
PATIENCE = 90  # seconds
OWN_FOLDERS = {
    "JUPYTERLAB_SETTINGS_DIR": "settings",
    "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
    "JUPYTER_CONFIG_DIR": "config",
    "JUPYTER_DATA_DIR": "data",
    "JUPYTER_RUNTIME_DIR": "runtime",
    "IPYTHONDIR": "ipython",
}


class KernelDied(RuntimeError):
    pass


@dataclass
class Server:
    url: str
    token: str
    pid: int

    def ask(self, path: str, body: dict[str, str] | None = None) -> requests.Response:
        """Get `path`, or post `body` to it."""
        with requests.Session() as session:
            session.trust_env = False  # no proxy stands between us and our own computer
            session.headers["Authorization"] = f"token {self.token}"
            method = "GET" if body is None else "POST"
            reply = session.request(method, self.url + path, json=body, timeout=PATIENCE)
        reply.raise_for_status()
        return reply

    def running(self) -> list[str]:
        """The notebooks that have a kernel."""
        return [session["path"] for session in self.ask("api/sessions").json()]

    def run(self, notebook: str, *cells: str) -> str:
        """Run cells in a notebook's kernel, and leave it open. Gives what they printed."""
        session = {"path": notebook, "name": Path(notebook).name, "type": "notebook"}
        kernel = self.ask("api/sessions", session).json()["kernel"]["id"]
        address = f"ws{self.url.removeprefix('http')}api/kernels/{kernel}/channels"
        socket = websocket.create_connection(
            f"{address}?session_id={uuid.uuid4()}&token={self.token}",
            timeout=20 * PATIENCE,
            http_no_proxy=["127.0.0.1"],
        )
        with closing(socket):
            return "".join(text for cell in cells for text in _execute(socket, cell))


def _execute(socket: Any, code: str) -> Iterator[str]:
    header = {"msg_id": uuid.uuid4().hex, "msg_type": "execute_request", "version": "5.3"}
    request = {"header": header | {"session": "local"}, "parent_header": {}, "metadata": {}}
    content = {"code": code, "silent": False, "stop_on_error": False}
    socket.send(json.dumps(request | {"channel": "shell", "content": content}))
    while True:
        frame = socket.recv()
        if isinstance(frame, bytes):  # a widget's binary data
            continue
        message = json.loads(frame)
        content, state = message["content"], message["content"].get("execution_state")
        if state in ("restarting", "dead"):
            raise KernelDied(f"The kernel died in this cell:\n{code}")
        if message["parent_header"].get("msg_id") != header["msg_id"]:
            continue
        if state == "idle":
            return
        if message["header"]["msg_type"] == "error":
            raise RuntimeError(f"{content['ename']}: {content['evalue']}\nin this cell:\n{code}")
        if message["header"]["msg_type"] == "stream":
            yield content["text"]


@contextmanager
def serve(
    home: Path,
    folder: Path,
    command: Sequence[str] = JUPYTERLAB,
    variables: Mapping[str, str] | None = None,
) -> Iterator[Server]:
    """Run a command in `folder` that starts JupyterLab. Its settings and log are kept in `home`."""
    token, log = secrets.token_hex(16), home / "server.log"
    own = {name: str(home / place) for name, place in OWN_FOLDERS.items()}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, *options, "--LabApp.extension_manager=readonly"],
            cwd=folder,
            env={**os.environ, **own, **(variables or {}), "JUPYTER_TOKEN": token},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        yield Server(_address(process, log), token, process.pid)
    finally:
        process.terminate()
        try:
            process.wait(timeout=30)
        except subprocess.TimeoutExpired:
            process.kill()


def _address(process: subprocess.Popen, log: Path) -> str:
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        found = re.search(r"http://127\.0\.0\.1:([1-9]\d*)/", log.read_text(errors="replace"))
        if found and _is_listening(int(found[1])):  # Jupyter logs its address before it listens
            return found[0]
        time.sleep(0.1)
    raise RuntimeError(f"Jupyter did not start:\n{log.read_text(errors='replace')}")


def _is_listening(port: int) -> bool:
    try:
        create_connection(("127.0.0.1", port), timeout=PATIENCE).close()
    except ConnectionError:
        return False
    return True
