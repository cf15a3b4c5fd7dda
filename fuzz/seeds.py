"""Makes each fuzz target's first inputs, and its dictionary, from this project's own files.

Usage: seeds.py WEFT FOLDER, which fills FOLDER/TARGET/ and writes FOLDER/TARGET.dict.
"""

import hashlib
import re
import runpy
import struct
import subprocess
import sys
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LITERAL = r'"(?:[^"\\\n]|\\.)*"'
STRING = rf"(?:(?:{LITERAL}|\b[A-Z][A-Z0-9_]+\b)\s*)+"
PROFILE = re.compile(r"^\s*[pvghdc]s[_.](\d)[_.]", re.MULTILINE)

# The sources whose short strings are the words of each target's language.
VOCABULARIES = {
    "sm3_listing": ["src/shader/sm3/*", "src/shader/preprocess/*", "src/shader/*.c"],
    "sm3_bytecode": ["src/shader/sm3/ctab.c"],
    "sm4_listing": ["src/shader/sm4/*", "src/shader/container/*", "src/shader/*.c"],
    "sm4_bytecode": ["src/shader/sm4/container.c"],
    "execute": ["src/shader/sm3/tables.*", "src/shader/sm4/opcodes.h"],
    "image": ["src/image/dds*", "src/image/ktx*", "src/image/npy.c", "src/image/radiance.c"],
    "container": ["src/shader/container/*", "src/shader/sm3/*preshader*", "src/image/xnb*"],
    "script": ["toolkit/script/*", "toolkit/common/values.c"],
    "mesh": ["toolkit/mesh/table.c", "toolkit/mesh/cells.c", "toolkit/mesh/obj_text.c"],
    "binding": ["toolkit/job/*_spec.c", "toolkit/job/binding.c", "toolkit/common/values.c"],
}


def texts(*patterns: str) -> Iterator[str]:
    for pattern in patterns:
        for path in sorted(ROOT.glob(pattern)):
            yield path.read_text(errors="replace")


def c_strings(sources: Iterable[str]) -> Iterator[str]:
    """Joins neighbouring literals, with the macros among them that stand for literals."""
    macros: dict[str, str] = {}

    def join(pieces: str) -> str:
        return "".join(
            piece[1:-1].replace("\\n", "\n") if piece[0] == '"' else macros.get(piece, "")
            for piece in re.findall(rf"{LITERAL}|\w+", pieces)
        )

    for source in sources:
        source = source.replace("\\\n", " ")
        for name, body in re.findall(rf"#define (\w+) +({STRING})", source):
            macros[name] = join(body)
        yield from map(join, re.findall(STRING, source))


def listings(scripts: list[str]) -> Iterator[str]:
    yield from texts("fuzz/seeds/*.asm", "examples/*.asm")
    for script in scripts:
        yield from re.findall(r"shader asm.*\]\n((?:(?!\[).*\n)*)", script)
    for text in c_strings(texts("tests/*/*.h", "tests/*/*.c", "examples/*.c")):
        yield text.replace("%s", "").replace("%u", "1").replace("%d", "1")


def dds_files() -> Iterator[bytes]:
    def file(pixels: tuple[int, ...], caps2: int = 0, depth: int = 0, more: bytes = b"") -> bytes:
        head = struct.pack("<4s7I44x", b"DDS ", 124, 0x821007, 4, 4, 0, depth, 2)
        pixel_format = struct.pack("<8I", 32, *pixels, *[0] * (7 - len(pixels)))
        caps = struct.pack("<2I12x", 0x1000, caps2)
        return head + pixel_format + caps + more + bytes(range(256)) * 4

    def four_cc(name: bytes) -> tuple[int, int]:
        return 4, int.from_bytes(name, "little")

    for pixels in (0x41, 0, 32, 0xFF, 0xFF00, 0xFF0000, 0xFF000000), (0x20000, 0, 8, 0xFF):
        yield from (file(pixels), file(pixels, 0xFE00), file(pixels, 0x200000, 2))
    yield from (file(four_cc(name)) for name in (b"DXT1", b"ATI2", b"q"))
    for dxgi in range(1, 116, 2):
        dx10 = struct.pack("<5I", dxgi, 2 + dxgi % 3, 4 * (dxgi % 5 == 0), 1 + dxgi % 4 // 3, 0)
        yield file(four_cc(b"DX10"), more=dx10)


def other_image_files() -> Iterator[bytes]:
    noise = bytes(range(256))
    for bits, compression in (1, 0), (8, 0), (24, 0), (16, 3), (8, 1), (4, 2):
        yield struct.pack("<2s8xIIiiHHI20x3I", b"BM", 70, 40, 5, 3, 1, bits, compression,
                          0xF800, 0x7E0, 0x1F) + noise
    for lines in b"\2\2\0\10" + b"\x88\x80" * 4, noise:
        yield b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 8\n" + lines
    for shape in "'<f8', 'shape': (2, 3)", "'>u2', 'shape': (2, 2, 2, 3), 'fortran_order': True":
        yield b"\x93NUMPY\1\0\x60\0" + f"{{'descr': {shape}}}".encode().ljust(0x60) + noise
    metadata = struct.pack("<I20s", 18, b"KTXorientation\0ru")
    yield (b"\xabKTX 11\xbb\r\n\x1a\n"
           + struct.pack("<13I", 0x04030201, 0x1401, 1, 0x1907, 0, 0, 2, 2, 0, 0, 1, 1, 24)
           + metadata + struct.pack("<I", 16) + noise)
    for vulkan, scheme, level in (37, 0, noise[:64]), (37, 3, zlib.compress(noise[:64])):
        yield (b"\xabKTX 20\xbb\r\n\x1a\n"
               + struct.pack("<13I16x3Q", vulkan, 1, 4, 4, 0, 0, 1, 1, scheme, 0, 0, 104, 24,
                             128, len(level), 64) + metadata + level)


def containers(weft: str) -> Iterator[bytes]:
    make = runpy.run_path(str(ROOT / "tests/cli/containers.py"))
    code = subprocess.check_output([weft, "asm", "-", "-o", "-"], input=make["TINT"].encode())
    for files in make["samples"](code):
        yield from files
    yield b"MZ\0" + code + make["flat_tokens"](1) + make["fx2"]()
    yield make["xnb"]("Texture2D", struct.pack("<5I16x", 0, 2, 2, 1, 16))


def seeds(weft: str) -> Iterator[tuple[str, bytes]]:
    scripts = list(texts("tests/*/*.shader_test", "fuzz/seeds/*.shader_test"))
    for listing in dict.fromkeys(listings(scripts)):
        if not (profile := PROFILE.search(listing)):
            continue
        family = "sm3" if int(profile[1]) < 4 else "sm4"
        text = listing.encode()
        yield from ((f"{family}_listing", text), ("execute", text))
        done = subprocess.run([weft, "asm", "-", "-o", "-"], input=text, capture_output=True)
        if done.returncode == 0:
            yield from ((f"{family}_bytecode", done.stdout), ("execute", done.stdout))
    for path in sorted(ROOT.glob("tests/dxil/shaders/*.dxil")):
        yield from ((target, path.read_bytes()) for target in ("dxil", "execute"))
    for script in scripts:
        # The default target would not fit in the fuzzer's memory limit.
        yield "script", b"[rtv 0]\nsize (2d, 8, 8)\n" + script.encode()
    for bindings in texts("fuzz/seeds/*.bindings"):
        yield from (("binding", line.encode()) for line in bindings.splitlines())
    yield from (("mesh", text.encode()) for text in texts("fuzz/seeds/*.csv", "fuzz/seeds/*.obj"))
    yield from (("container", file) for file in containers(weft))
    yield from (("image", file) for file in (*dds_files(), *other_image_files()))


def main(weft: str, folder: Path) -> None:
    for target, seed in seeds(weft):
        (folder / target).mkdir(parents=True, exist_ok=True)
        (folder / target / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
    for target, patterns in VOCABULARIES.items():
        words = {word for text in texts(*patterns) for word in re.findall(LITERAL, text)}
        usable = sorted(word for word in words if re.fullmatch(r'"[\w :/-]{2,32}"', word))
        lines = [*usable, r'"\xff\xff\xff\x7f"', r'"4294967295"']
        (folder / f"{target}.dict").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
