"""Keeps a Jupyter server and its kernels within a container's memory.

Every open lesson holds a kernel of up to a gigabyte. At the limit the system would kill one
without a word, or the whole container. So the server acts first, and says what it did.

This runs inside the server. It must not import othello_lib, which would bring JAX along.
"""

import asyncio
import os
import signal
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.ioloop import PeriodicCallback
from traitlets import Integer

import memory_notes

# Shares of the limit. The gap above the first is room for a lesson to grow between two looks.
CROWDED, FULL = 0.7, 0.9
MILLISECONDS_BETWEEN_LOOKS = 200
CGROUP_LIMITS = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]


def memory_limit() -> int | None:
    """The container's limit in bytes, as Binder or Linux states it. None if there is none."""
    stated = [os.environ.get("MEM_LIMIT", "")]
    for path in CGROUP_LIMITS:
        with suppress(OSError):
            stated.append(Path(path).read_text())
    limits = [int(text) for text in stated if text.strip().isdecimal()]
    return min((n for n in limits if 0 < n < psutil.virtual_memory().total), default=None)


def memory_of(pid: int) -> int:
    """The bytes that a process and its descendants hold, less what Linux can reread from disk."""
    total = 0
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        for process in (parent, *parent.children(recursive=True)):
            with suppress(psutil.Error):
                memory = process.memory_info()
                total += memory.rss - memory.shared
    return total


class MemoryGuard(AsyncMappingKernelManager):
    limit = Integer(config=True, help="The bytes that the server and its kernels may hold.")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.notes = tempfile.TemporaryDirectory(prefix="memory-notes-")
        self.notebooks: dict[str, str] = {}  # by kernel id
        self.watch = PeriodicCallback(self.make_room, MILLISECONDS_BETWEEN_LOOKS)

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        variables = options.get("env", os.environ)
        options["env"] = {**variables, memory_notes.FOLDER: self.notes.name}
        options["extra_arguments"] = [*options.get("extra_arguments", []), "--ext=memory_notes"]
        kernel_id = await super().start_kernel(**options)
        self.notebooks.setdefault(kernel_id, memory_notes.notebook_name(variables))
        if not self.watch.is_running():
            self.watch.start()
        return kernel_id

    async def make_room(self) -> None:
        """Give up one kernel if memory is short: the one that the learner will miss least."""
        share = memory_of(os.getpid()) / self.limit
        if share < CROWDED:
            return
        kernels: dict[str, Any] = {
            name: self.get_kernel(name) for name in self.notebooks if name in self
        }
        by_last_use = sorted(
            (name for name, kernel in kernels.items() if kernel.has_kernel),
            key=lambda name: kernels[name].last_activity,
        )
        idle = [name for name in by_last_use if kernels[name].execution_state != "busy"]
        # The one used last is the lesson in hand, even while its learner is only reading.
        if spare := [name for name in idle if name != by_last_use[-1]]:
            await self.shut_down(spare[0])
        elif share > FULL and by_last_use:
            sizes = {name: memory_of(kernels[name].provisioner.pid) for name in by_last_use}
            await self.restart(max(by_last_use, key=sizes.__getitem__))

    async def shut_down(self, kernel_id: str) -> None:
        self.explain(kernel_id, "was shut down, as the one that had been idle longest")
        await self.shutdown_kernel(kernel_id, now=True)

    async def restart(self, kernel_id: str) -> None:
        """Jupyter restarts a kernel that has died, and shows a dialog in its notebook."""
        self.explain(kernel_id, "was restarted, because it needed more than was left")
        kernel: Any = self.get_kernel(kernel_id)
        pid = kernel.provisioner.pid
        await kernel.signal_kernel(signal.SIGKILL)
        kernel.execution_state = "starting"
        while memory_of(pid):  # or the next look would blame another kernel for the same bytes
            await asyncio.sleep(0.05)

    def explain(self, kernel_id: str, fate: str) -> None:
        notebook = self.notebooks[kernel_id]
        news = f"This server has {self.limit / 2**30:.2g} GB of memory. The kernel of {notebook} "
        self.log.warning("%s%s.", news, fate)
        memory_notes.leave(Path(self.notes.name), notebook, f"{news}{fate}.")
