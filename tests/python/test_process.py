"""Living in a Python process: threads, forks, signals, locales, memory and the collector."""

import ctypes
import gc
import itertools
import locale
import mmap
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import weft
from shaders import ACCUMULATE, COLOR, PLAIN, TRANSFORM, assert_same, noise
from support import ENDLESS, SAMPLE

COPY = weft.Shader(SAMPLE)
LIBC = ctypes.CDLL(None)


def test_the_names_are_those_that_were_released():
    public = sorted(name for name in vars(weft) if not name.startswith("_"))
    released = "Constant Diff Error Port Resource Shader Texture Trace Warning configure diff info"
    assert public == weft.__all__ == released.split()


def test_settings(command):
    assert command("--version") == f"weft {weft.__version__}\n"
    before, bindings = weft.info(), {"t0": weft.Texture(noise(5, 7, 4))}
    expected = COPY.run(bindings, size=(33, 17))
    try:
        weft.configure(threads=3, jit=False)
        weft.configure(isa="portable")
        assert weft.info() == {**before, "threads": 3, "isa": "portable", "jit": False}
        assert_same(COPY.run(bindings, size=(33, 17)), expected)
        with pytest.raises(weft.Error, match="avx512"):
            weft.configure(isa="mmx")
    finally:
        weft.configure(threads=before["threads"], isa=before["isa"], jit=True)
    script = [sys.executable, "-c", "import weft; print(weft.info()['threads'])"]
    assert subprocess.check_output(script, env={**os.environ, "WEFT_THREADS": "5"}) == b"5\n"


def draw_and_sample(seed, shader=COPY):
    image = noise(160, 256, 4, seed=seed)
    centres = (np.stack(np.meshgrid(range(256), range(160)), axis=-1) + 0.5) / (256, 160)
    drawn = shader.run({"t0": image, "s0": "point"})
    return bool((weft.Texture(drawn).sample(centres, "point") == image).all())


def test_threads():
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(draw_and_sample, range(40)))


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_forking_while_another_thread_works():
    is_done = threading.Event()

    def keep_drawing():
        while not is_done.is_set():
            COPY.run({"t0": np.ones((2, 2))}, size=(512, 512))

    worker = threading.Thread(target=keep_drawing)
    worker.start()
    try:
        with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
            tasks = [(seed,) for seed in range(5)] + [(5, COPY)]
            assert all(pool.starmap_async(draw_and_sample, tasks, chunksize=1).get(120))
    finally:
        is_done.set()
        worker.join()


INTERRUPTED = f"""
import os, resource, signal, sys, threading, numpy as np, weft
weft.configure(step_budget=2**62, threads=2)
endless, texture = weft.Shader({ENDLESS!r}), weft.Texture(np.ones((256, 256)), mips=True)
uv = np.broadcast_to(np.float32(0.5), (250_000_000, 2))  # 1 GB of results, were it to finish
work = {{
    "run": lambda: endless.run(size=(64, 64)),
    "invoke": lambda: endless.invoke({{}}),
    "diff": lambda: weft.diff(*[weft.Shader({SAMPLE!r})] * 2, rounds=10**9),
    "sample": lambda: texture.sample(uv, "anisotropic", ddx=(0.1, 0), ddy=(0, 0.001), channels=1),
}}[sys.argv[1]]
try:
    # The timer's thread can run only if the work has released the GIL.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    work()
except KeyboardInterrupt:
    assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < 800_000  # KiB
    print(weft.Shader({SAMPLE!r}).run({{"t0": texture}}, size=(8, 8)).min(axis=(0, 1)))
"""


@pytest.mark.parametrize("work", ["run", "invoke", "diff", "sample"])
def test_ctrl_c_stops_the_work_and_no_more(work):
    done = subprocess.run(
        [sys.executable, "-c", INTERRUPTED, work],
        capture_output=True,
        text=True,
        timeout=30,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert (done.stdout, done.stderr) == ("[1. 0. 0. 1.]\n", "")


@pytest.mark.skipif("assimp" in weft.info()["missing"], reason="there is no Assimp")
def test_ctrl_c_stops_the_reading_of_a_model(tmp_path):
    corners = 30_000  # of a comb-shaped polygon, which Assimp takes seconds to split
    comb = "".join(f"v {n} {1 + n % 2} 0\n" for n in range(corners - 2))
    face = f"f {' '.join(map(str, range(corners, 0, -1)))}\n"
    path = tmp_path / "combs.obj"
    path.write_text(f"{comb}v {corners} 0 0\nv 0 0 0\n" + face * 40)
    program = f"""
import os, signal, threading, weft
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    threading.Timer(1, os.killpg, (0, signal.SIGINT)).start()
    weft.Shader({COLOR!r}).run(vertices={str(path)!r}, bake=True)
except KeyboardInterrupt:
    print("stopped")
"""
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, timeout=30, start_new_session=True
    )
    assert (done.stdout, done.stderr) == (b"stopped\n", b"")


def test_a_locale_with_a_decimal_comma():
    try:
        locale.setlocale(locale.LC_NUMERIC, "de_DE.UTF-8")
    except locale.Error:
        pytest.skip("there is no German locale")
    try:
        texture = weft.Texture(noise(2, 2, 4))
        assert_same(texture.sample((9, 9), "point,border,border=0.5:0:0:0.25"), (0.5, 0, 0, 0.25))
        trace = weft.Shader(COLOR).explain({"COLOR": "0.5,0,0,1"}, pixel=(0, 0))
        assert trace.outputs[0].values == [0.5, 0, 0, 1]
        assert locale.localeconv()["decimal_point"] == ","
    finally:
        locale.setlocale(locale.LC_NUMERIC, "C")


def test_objects_may_go_in_any_order():
    expected = noise(8, 8, 4)
    for order in itertools.permutations(range(4)):
        array, shader = expected.copy(), weft.Shader(SAMPLE)
        texture, watched = weft.Texture(array), weakref.ref(array)
        objects = [array, texture, shader, shader.run({"t0": texture})[::2]]
        del array, texture, shader
        weft.configure()  # which lets go of their context
        for index in order:
            objects[index] = None
            scribble = [np.full((8, 8, 4), np.nan, np.float32) for _ in range(4)]
            assert objects[1] is None or (objects[1].read() == expected).all()
            assert objects[3] is None or (objects[3] == expected[::2]).all()
            del scribble
        assert watched() is None


def test_only_the_memory_of_a_dead_result_is_used_again():
    def results(value):
        texture = weft.Texture([[value]], "R32_FLOAT")
        fetched = texture.sample(np.broadcast_to(np.float32(0), (600, 512, 2)))
        return fetched[1:, :, 0], COPY.run({"t0": texture}, size=(512, 600))[1:, :, 0]

    kept = []
    for value in range(1, 5):
        kept.append(results(value))
        results(-1)
    assert [np.unique(pair).tolist() for pair in kept] == [[1], [2], [3], [4]]
    assert not weft.Shader(COLOR).run(size=(512, 600), state="alpha test never 0").any()


@pytest.mark.parametrize("dtype, channels", [("u1", 1), ("u1", 4), ("f2", 4), ("f4", 1), ("f4", 4)])
@pytest.mark.parametrize("room", [0, 256])
def test_fetches_stay_inside_the_pages_of_an_array(dtype, channels, room):
    page = mmap.PAGESIZE
    memory = mmap.mmap(-1, 3 * page)
    address = np.frombuffer(memory, np.uint8).ctypes.data
    for fenced in address, address + 2 * page:
        assert LIBC.mprotect(ctypes.c_void_p(fenced), ctypes.c_size_t(page), 0) == 0
    count = (page - room) // np.dtype(dtype).itemsize
    array = np.frombuffer(memory, dtype, count, page).reshape(-1, 16, channels)
    array[...] = 255 * noise(*array.shape)
    shared, copied = weft.Texture(array, copy=False), weft.Texture(array, copy=True)
    uv = 3 * noise(5000, 2) - 1
    for sampler in map(
        ",".join, itertools.product(["point", "linear"], ["wrap", "mirror", "border"])
    ):
        assert_same(shared.sample(uv, sampler), copied.sample(uv, sampler))
        drawn = [COPY.run({"t0": t0, "s0": sampler}, size=(50, 70)) for t0 in (shared, copied)]
        assert_same(*drawn)
    array[...] = 0
    assert shared.sample((0.5, 0.5))[0] == 0


class MallocStatistics(ctypes.Structure):
    _fields_ = [("words", ctypes.c_size_t * 10)]


def memory_in_use():
    """Resident bytes, malloc's bytes and Python's blocks. The first alone can hide a leak."""
    gc.collect()
    LIBC.mallinfo2.restype = MallocStatistics
    words = LIBC.mallinfo2().words
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return np.array([pages * mmap.PAGESIZE, words[4] + words[7], sys.getallocatedblocks()])


@pytest.mark.skipif(not hasattr(LIBC, "mallinfo2"), reason="it needs glibc")
def test_ten_thousand_runs_do_not_grow_the_process():
    vertex, pixel, compute = weft.Shader(TRANSFORM), weft.Shader(COLOR), weft.Shader(ACCUMULATE)
    image, mesh = noise(8, 8, 4), {"POSITION": np.eye(3), "COLOR": noise(3, 4)}

    def work(count):
        for n in range(count):
            weft.Texture(COPY.run({"t0": image, "s0": "linear,wrap"})).sample(image[..., :2])
            if n % 10 == 0:
                pixel.run(PLAIN, vs=vertex, vertices=mesh, size=(8, 8))
                compute.run({"t0": image.ravel()})
                weft.Shader(TRANSFORM).invoke(mesh, PLAIN)
                try:
                    COPY.run({"t0": image, "s0": "wrong"})
                except weft.Error:
                    pass
            if n % 100 == 0:
                COPY.explain({"t0": image}, pixel=(0, 0))
                weft.diff(COPY, COPY, rounds=1, size=(2, 2), heat_map=True)

    history = []
    for _ in range(6):
        work(2000)
        history.append(memory_in_use())
    # A leak grows in every stretch, but one of Python's tables may grow in any one.
    growth = np.median(np.diff(history, axis=0), axis=0)
    assert (growth < (200_000, 6000, 180)).all(), history
