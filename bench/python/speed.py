"""Times the Python package: sampling beside its peers, and a frame beside the C call.

Every contestant filters the same float texture bilinearly at the same points, takes them in the
form that it prefers, and returns a new array. Each time is the best of a few, taken in turns.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import OpenImageIO as oiio
import weft
from numpy.typing import NDArray
from scipy import ndimage

Array = NDArray[Any]

SIDE = 2048
COLUMNS = 4000  # OpenCV takes at most 32,767 points in a row.
# SciPy and OpenImageIO are timed on every so many rows, to keep the wait short. OpenImageIO's
# binding takes one point in each call.
SCIPY_STEP, OIIO_STEP = 10, 500
SHADERS = Path(__file__).resolve().parents[1] / "speed" / "shaders"


def points(pattern: str, count: int) -> Array:
    rows = count // COLUMNS
    if pattern == "scattered":
        return np.random.default_rng(1).random((rows, COLUMNS, 2), np.float32)
    x, y = np.meshgrid(*(np.linspace(-1, 1, n, dtype=np.float32) for n in (COLUMNS, rows)))
    angle = 0.3 + 0.4 * (x * x + y * y)  # a swirl
    cos, sin = np.cos(angle), np.sin(angle)
    return 0.5 + 0.35 * np.stack([x * cos - y * sin, x * sin + y * cos], axis=-1)


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1e3 * (time.perf_counter() - start)


def open_image_io(image: Array, uv: Array, folder: str) -> Callable[[], Array]:
    path = f"{folder}/{image.shape[2]}.tif"
    if not Path(path).exists():
        buffer = oiio.ImageBuf(image)
        buffer.specmod().attribute("compression", "none")
        buffer.set_write_tiles(64, 64)
        buffer.write(path)
    system, options = oiio.TextureSystem(), oiio.TextureOpt()
    options.interpmode, options.mipmode = oiio.InterpMode.Bilinear, oiio.MipMode.NoMIP
    options.swrap = options.twrap = oiio.Wrap.Clamp
    pairs, channels = uv.reshape(-1, 2).tolist(), image.shape[2]
    return lambda: np.array(
        [system.texture(path, options, u, v, 0, 0, 0, 0, channels) for u, v in pairs]
    )


def race_sampling(pattern: str, channels: int, count: int, repeats: int, folder: str) -> None:
    image = np.random.default_rng(0).random((SIDE, SIDE, channels), np.float32)
    uv = points(pattern, count)
    texture = weft.Texture(image)
    x, y = (np.ascontiguousarray(uv[..., axis] * SIDE - 0.5) for axis in range(2))
    yx = np.stack([y[::SCIPY_STEP], x[::SCIPY_STEP]])
    planes = np.ascontiguousarray(np.moveaxis(image, -1, 0))

    def with_scipy() -> Array:
        sampled = [ndimage.map_coordinates(each, yx, order=1, mode="nearest") for each in planes]
        return np.moveaxis(np.array(sampled), 0, -1)

    contestants: list[tuple[int, Callable[[], Array]]] = [
        (1, lambda: texture.sample(uv, "linear,clamp", channels=channels)),
        (1, lambda: cv2.remap(image, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)),
        (SCIPY_STEP, with_scipy),
        (OIIO_STEP, open_image_io(image, uv[::OIIO_STEP], folder)),
    ]
    ours = contestants[0][1]()
    for step, work in contestants[1:]:
        # OpenCV 4 snaps to 1/32 texel.
        np.testing.assert_allclose(work().ravel()[::97], ours[::step].ravel()[::97], atol=1 / 30)
    rounds = []
    for _ in range(repeats):
        # Weft uses the memory of a freed result again. While these are held, it has none.
        held = [contestants[0][1]() for _ in range(2)]
        first_call = timed(contestants[0][1])
        del held
        times = [timed(work) * len(uv) / len(uv[::step]) for step, work in contestants]
        rounds.append([times[0], first_call, *times[1:]])
    best = np.min(rounds, axis=0)
    others = " | ".join(f"{each:.0f} ({each / best[0]:.3g}x)" for each in best[1:])
    print(f"| {pattern} | {channels} | {best[0]:.0f} | {others} |", flush=True)


def race_frame(name: str, program: str, repeats: int, folder: str) -> None:
    size, frames = (1920, 1080), 9
    shader = weft.Shader.load(SHADERS / f"{name}.asm")
    image = np.random.default_rng(0).integers(0, 256, (1024, 1024, 4), np.uint8)
    texture, path = weft.Texture(image, mips=True), f"{folder}/texture.dds"
    texture.save(path)
    values = {"texture": (texture, path), "sampler": ("linear,wrap", "linear,wrap")}
    slots = {each.register: values[each.kind] for each in shader.resources if each.kind in values}
    bindings = {slot: value for slot, (value, _) in slots.items()}
    command = [program, "bench", f"{SHADERS}/{name}.asm", "--json", f"--frames={frames}"]
    command += ["--size={}x{}".format(*size), f"--threads={weft.info()['threads']}"]
    command += [f"--bind={slot}={text}" for slot, (_, text) in slots.items()]
    target = shader.run(bindings, size=size)

    def median(work: Callable[[], object]) -> float:
        return statistics.median(timed(work) for _ in range(frames))

    rounds = [
        (
            json.loads(subprocess.check_output(command))["median_ms"],
            median(lambda: shader.run(bindings, out=target)),
            median(lambda: shader.run(bindings, size=size)),
        )
        for _ in range(repeats)
    ]
    best = np.min(rounds, axis=0)
    others = " | ".join(f"{each:.2f} ({each / best[0]:.2f}x)" for each in best[1:])
    print(f"| `{name}` | {best[0]:.2f} | {others} |", flush=True)


def main() -> None:
    parts = ["scattered", "warp", "frame"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--channels", type=int, choices=[1, 2, 3, 4], action="append")
    parser.add_argument("--points", type=int, default=10_000_000)
    parser.add_argument("--threads", type=int, default=0, help="for Weft and OpenCV")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--weft", default="weft", help="the program")
    given = parser.parse_args()
    parts = given.only or parts
    weft.configure(threads=given.threads)
    cv2.setNumThreads(weft.info()["threads"])
    print(f"{weft.info()}, OpenCV {cv2.__version__}; times in ms")
    with tempfile.TemporaryDirectory() as folder:
        if patterns := [part for part in parts if part != "frame"]:
            print(
                "\n| Points | Channels | Weft | Weft, first call | OpenCV | SciPy | OpenImageIO |"
            )
            print("|---" * 7 + "|")
        for pattern in patterns:
            for channels in given.channels or (1, 4):
                race_sampling(pattern, channels, given.points, given.repeats, folder)
        if "frame" in parts:
            print("\n| Shader | C | `run(out=…)` | `run(size=…)` |\n" + "|---" * 4 + "|")
            for name in ("bilinear", "material", "julia"):
                race_frame(name, given.weft, given.repeats, folder)


if __name__ == "__main__":
    main()
