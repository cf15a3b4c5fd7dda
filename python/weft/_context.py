"""The library's context, of which a process needs only one, and its settings."""

import os
import signal
import threading
from typing import Any

from . import _native
from ._arrays import whole
from ._errors import BadValueError

_context: object = None
_settings: dict[str, Any] = {}  # as they were given, with 0 for a default

# Jobs on a context take turns anyway. Waiting here instead means that Ctrl-C, which cancels the
# context, can stop only the main thread's own job, and that it interrupts the wait too.
_turn = threading.RLock()


def _forget_other_threads() -> None:
    global _turn
    _turn = threading.RLock()


os.register_at_fork(after_in_child=_forget_other_threads)


def turn() -> threading.RLock:
    return _turn


def _settings_from_environment() -> dict[str, Any]:
    threads, jit = os.environ.get("WEFT_THREADS") or "0", os.environ.get("WEFT_JIT") or "1"
    if not threads.isdecimal():
        raise BadValueError(f"WEFT_THREADS: expected a whole number, not {threads!r}")
    if jit not in ("0", "1"):
        raise BadValueError(f"WEFT_JIT: expected 0 or 1, not {jit!r}")
    isa = os.environ.get("WEFT_ISA") or "best"
    return dict(threads=int(threads), isa=isa, jit=jit == "1", step_budget=0, memory_limit=0)


def configure(
    *,
    threads: int | None = None,
    isa: str | None = None,
    jit: bool | None = None,
    step_budget: int | None = None,
    memory_limit: int | None = None,
) -> None:
    """Changes the settings that are given, for the whole process. None of them changes a result.

    Args:
        threads: How many do the work; 0 means one for each core. At first, WEFT_THREADS.
        isa: "portable", "avx2", "avx512", "neon" or "best". At first, WEFT_ISA.
        jit: Whether shaders are compiled to machine code. At first, unless WEFT_JIT is 0.
        step_budget: The steps that one invocation may take in a loop; 0 means 20 million.
        memory_limit: The bytes that what is made from now on may hold at once; 0 means 16 GiB.
    """
    global _context
    given = dict(
        threads=threads, isa=isa, jit=jit, step_budget=step_budget, memory_limit=memory_limit
    )
    settings = dict(_settings or _settings_from_environment())
    settings.update((name, value) for name, value in given.items() if value is not None)
    _context = _native.create_context(
        (None, False),
        whole(settings["threads"], "threads"),
        settings["isa"],
        settings["jit"],
        whole(settings["step_budget"], "step_budget", high=2**64 - 1),
        whole(settings["memory_limit"], "memory_limit", high=2**64 - 1),
    )
    _settings.update(settings)


def chosen_step_budget() -> int:
    """0 unless the user set one, since a diff has a smaller default than a job."""
    return int(_settings.get("step_budget", 0))


def call_context() -> "_native.CallContext":
    """The first argument of each extension call: the context, and whether Ctrl-C cancels."""
    if _context is None:
        configure()
    return _context, False


def interruptible_context() -> "_native.CallContext":
    """The same for long work. It is cancelled only where Ctrl-C is sure to raise an exception."""
    is_main = threading.current_thread() is threading.main_thread()
    raises = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    return call_context()[0], is_main and raises


def info() -> dict[str, Any]:
    """Describes this build and the settings in force.

    The keys are "version", those of `configure`, and "missing": a list of the optional features
    that the package was built without, such as "jit" or "exr".
    """
    missing = [name for name in _native.MISSING.split(",") if name]
    settings = _native.describe_context(call_context())
    settings["jit"] &= "jit" not in missing and settings["isa"] != "portable"
    return {"version": _native.VERSION, **settings, "missing": missing}
