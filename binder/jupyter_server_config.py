"""Jupyter's settings on Binder."""

from memory_guard import MemoryGuard, memory_limit

c = get_config()  # type: ignore[name-defined]  # noqa: F821

c.LabApp.default_url = c.ServerApp.default_url = "/lab/tree/notebooks/00_start_here.ipynb"
if limit := memory_limit():
    c.ServerApp.kernel_manager_class = MemoryGuard
    c.MemoryGuard.limit = limit
