"""Settings for the whole test run. Its workers, kernels and subprocesses all inherit them."""

import os
import signal

import pytest

# JAX does not lock its cache. If it meets an entry that another process is still writing, it
# compiles for itself, and warns. That warning would land in a lesson's output.
HALF_WRITTEN = "ignore:Error reading persistent compilation cache entry"


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--quick", action="store_true", help="leave out the lessons and slow tests")
    parser.addoption("--full", action="store_true", help="add the checks that are too slow for CI")


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    def is_wanted(item: pytest.Item) -> bool:
        marks = {mark.name for mark in item.iter_markers()}
        if config.getoption("quick"):
            return item.path.suffix == ".py" and not marks & {"browser", "slow", "full"}
        return config.getoption("full") or "full" not in marks

    config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item)])
    items[:] = filter(is_wanted, items)


def pytest_collectstart(collector: pytest.Collector) -> None:
    # A lesson's HTML only repeats its pictures, and a widget's spare picture is not stored.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)


@pytest.hookimpl(trylast=True)  # after pytest has made its cache
def pytest_configure(config: pytest.Config) -> None:
    # A background job starts with Ctrl-C ignored, and the tests that send one would wait for ever.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The tests run side by side, so threads within each would only compete.
    os.environ.setdefault("PJRT_NPROC", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if "JAX_COMPILATION_CACHE_DIR" not in os.environ and hasattr(config, "cache"):
        # Later runs find what this one compiled, until `--cache-clear`. JAX looks a program up by
        # its whole text, so an edit is never served old code.
        os.environ["JAX_COMPILATION_CACHE_DIR"] = str(config.cache.mkdir("compiled"))
    os.environ.setdefault("JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS", "0")
    earlier = os.environ.get("PYTHONWARNINGS")
    os.environ["PYTHONWARNINGS"] = f"{earlier},{HALF_WRITTEN}" if earlier else HALF_WRITTEN
