"""Runs the program in a scratch folder, and makes and reads its files."""
import os
import struct
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

# The paths of real HLSL compilers. The tests that need one are skipped without.
COMPILERS = list(filter(None, os.environ.get("WEFT_TEST_COMPILERS", "").split(os.pathsep)))
ROOT = Path(__file__).resolve().parents[2]
DXIL = Path(__file__).resolve().parent.parent / "dxil" / "shaders"
WEFT = str(Path(os.environ.get("WEFT", ROOT / "build/weft")).resolve())

RGBA32_FLOAT, RGBA8, R32_FLOAT, R32_UINT = 2, 28, 41, 42

SAMPLE = """ps_4_0
dcl_sampler s0, mode_default
dcl_resource_texture2d (float,float,float,float) t0
dcl_input_ps linear v1.xy
dcl_output o0.xyzw
sample o0.xyzw, v1.xyxx, t0.xyzw, s0
ret
"""

GRADIENT = """ps_4_0
dcl_input_ps linear v1.xyzw
dcl_output o0.xyzw
mov o0.xyzw, v1.xyzw
ret
"""

ENDLESS = """ps_4_0
dcl_output o0.xyzw
dcl_temps 1
mov r0.x, l(0)
loop
  add r0.x, r0.x, l(1.0)
  lt r0.y, r0.x, l(0.0)
  breakc_nz r0.y
endloop
mov o0.xyzw, r0.xxxx
ret
"""


def saved_forms(text):
    """The same text as different editors and shells save it."""
    marked = "\ufeff" + text.replace("\n", "\r\n")
    return [*(marked.encode(name) for name in ("utf-8", "utf-16-le", "utf-16-be")),
            text.replace("\n", "\r").encode()]


def floats(*values):
    return struct.pack(f"<{len(values)}f", *values)


def words(*values):
    return struct.pack(f"<{len(values)}I", *values)


def dds(width, height, data, dxgi=R32_FLOAT, mips=1, slices=1):
    header = words(124, 0x21007, height, width, 0, 0, mips) + bytes(44)
    header += words(32, 4) + b"DX10" + bytes(20) + words(0x401008) + bytes(16)
    return b"DDS " + header + words(dxgi, 3, 0, slices, 0) + data


def read_dds(data):
    """Width, height, format, slices and texels."""
    height, width = struct.unpack_from("<2I", data, 12)
    dxgi, _, _, slices = struct.unpack_from("<4I", data, 128)
    return width, height, dxgi, slices, data[148:]


def png(width, height, rgba):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
    pitch = 4 * width
    rows = b"".join(b"\0" + rgba[y * pitch:(y + 1) * pitch] for y in range(height))
    chunks = (b"IHDR" + struct.pack(">2I5B", width, height, 8, 6, 0, 0, 0),
              b"IDAT" + zlib.compress(rows), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks))


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("WEFT_")}

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def weft(self, *arguments, status=0, stdin=b"", **keywords):
        """Returns the process, with its output also as text in `out` and `err`."""
        done = subprocess.run([WEFT, *arguments], cwd=self.folder, env=self.environment,
                              input=stdin, capture_output=True, timeout=60, **keywords)
        done.out, done.err = (x.decode(errors="replace") for x in (done.stdout, done.stderr))
        self.assertEqual(done.returncode, status, done.out + done.err)
        return done

    def refused(self, message, *arguments, **keywords):
        done = self.weft(*arguments, status=2, **keywords)
        self.assertIn(message, done.err)
        return done

    def assert_quiet(self, done):
        """There was no warning, but that some constants were left at 0."""
        self.assertEqual([line for line in done.err.splitlines() if "never set" not in line], [])

    def probe(self, shader, *bindings, at="0,0", size="1x1", more=()):
        """The values of the first output, as numbers."""
        arguments = [word for binding in bindings for word in ("-b", binding)]
        done = self.weft("run", self.write("probed.asm", shader), "--size", size, "--probe", at,
                         *arguments, *more)
        self.assert_quiet(done)
        return [float(word) for word in done.out.splitlines()[0].split(" = ")[1].split()]
