"""Keep compiled code on disk, so that a new kernel finds what the last one compiled.

JAX looks a program up by its whole text, its own version and the processor's instruction set. So an
edit is never served old code, and machines can share a home folder.
"""

import os
import shutil
import warnings
from contextlib import suppress
from pathlib import Path

import jax
import platformdirs

LARGEST_CACHE = 500_000_000  # bytes


def use_compile_cache() -> None:
    """Give JAX a cache in the user's own folder, unless they have set one or turned it off."""
    config = jax.config.values
    if (
        config["jax_compilation_cache_dir"] is not None
        or not config["jax_enable_compilation_cache"]
    ):
        return
    folder = platformdirs.user_cache_path("othello-lib") / "compiled"
    with suppress(OSError):  # to do without costs only time
        folder.mkdir(0o700, parents=True, exist_ok=True)
        if not _is_private(folder):
            return
        # JAX's own limit would read the whole folder at every write.
        if sum(entry.stat().st_size for entry in os.scandir(folder)) > LARGEST_CACHE:
            shutil.rmtree(folder)
            folder.mkdir(0o700)
        warnings.filterwarnings("ignore", "Error (reading|writing) persistent compilation cache")
        jax.config.update("jax_compilation_cache_dir", str(folder))
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)


def _is_private(folder: Path) -> bool:
    """Whether nobody else can write to the folder. Whoever can, can make us run their code."""
    about = folder.lstat()
    return os.name == "nt" or (about.st_uid == os.getuid() and not about.st_mode & 0o022)
