"""Image files that are built here from their specifications, and read back as NumPy arrays."""
import ast
import struct
import zlib

from support import Case, dds, floats, read_dds, words

RED, GREEN, BLUE, BLACK = b"\xff\0\0\xff", b"\0\xff\0\xff", b"\0\0\xff\xff", b"\0\0\0\xff"
PALETTE = b"\0\0\xff\0" b"\0\xff\0\0" b"\xff\0\0\0"  # red, green and blue


def bmp(width, height, bits, pixels, compression=0, table=b"", header_size=40):
    header = struct.pack("<IiiHHI20x", header_size, width, height, 1, bits, compression)
    return struct.pack("<2s8xI", b"BM", 54 + len(table)) + header + table + pixels


def hdr(size, lines, variables="FORMAT=32-bit_rle_rgbe\n"):
    return f"#?RADIANCE\n{variables}\n{size}\n".encode() + bytes(lines)


def npy(dtype, shape, data, is_fortran=False):
    header = repr(dict(descr=dtype, fortran_order=is_fortran, shape=shape)).encode() + b"\n"
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + data


def key_value(key, value, order="<"):
    entry = f"{key}\0{value}\0".encode()
    return struct.pack(order + "I", len(entry)) + entry + bytes(-len(entry) % 4)


def ktx1(formats, sizes, levels, metadata=b"", order="<"):
    """`formats` are the type, its size, the layout and the internal format."""
    header = struct.pack(order + "13I", 0x04030201, *formats, 0, *sizes, len(levels), len(metadata))
    return (b"\xabKTX 11\xbb\r\n\x1a\n" + header + metadata
            + b"".join(struct.pack(order + "I", len(level)) + level for level in levels))


def ktx2(vulkan, sizes, levels, metadata=b"", scheme=0, pack=bytes):
    start = 80 + 24 * len(levels)
    index, body = b"", metadata
    for level in reversed(levels):
        index = struct.pack("<3Q", start + len(body), len(pack(level)), len(level)) + index
        body += pack(level)
    header = words(vulkan, 1, *sizes, len(levels), scheme, 0, 0, start, len(metadata), 0, 0, 0, 0)
    return b"\xabKTX 20\xbb\r\n\x1a\n" + header + index + body


def zstandard(data):
    """A frame of one raw block (RFC 8878)."""
    block = struct.pack("<I", len(data) << 3 | 1)[:3]
    return words(0xFD2FB528) + bytes([0x20, len(data)]) + block + data


def legacy_dds(fourcc, data):
    return dds(4, 4, b"")[:84] + fourcc + dds(4, 4, b"")[88:128] + data


def exr(channels):
    """One uncompressed pixel of floats."""
    def attribute(name, kind, value):
        return f"{name}\0{kind}\0".encode() + words(len(value)) + value

    names = sorted(channels)
    listed = b"".join(name.encode() + b"\0" + words(2, 0, 1, 1) for name in names) + b"\0"
    header = (b"v/1\1" + words(2) + attribute("channels", "chlist", listed)
              + attribute("compression", "compression", b"\0")
              + attribute("dataWindow", "box2i", bytes(16))
              + attribute("displayWindow", "box2i", bytes(16))
              + attribute("lineOrder", "lineOrder", b"\0")
              + attribute("pixelAspectRatio", "float", floats(1))
              + attribute("screenWindowCenter", "v2f", bytes(8))
              + attribute("screenWindowWidth", "float", floats(1)) + b"\0")
    return (header + struct.pack("<Q", len(header) + 8) + words(0, 4 * len(names))
            + floats(*(channels[name] for name in names)))


LOAD = """ps_4_0
dcl_resource_texture2d (float,float,float,float) t0
dcl_output o0.xyzw
ld o0.xyzw, l(0, 0, 0, 0), t0.xyzw
ret
"""


class ImageFiles(Case):
    def array(self, file):
        """The dtype, shape and elements of the first image."""
        self.weft("convert", self.write("in", file), "-o", "out.npy", "--strict")
        saved = (self.folder / "out.npy").read_bytes()
        end = 10 + struct.unpack_from("<H", saved, 8)[0]
        self.assertEqual((saved[:8], end % 64, saved[end - 1]), (b"\x93NUMPY\1\0", 0, 10))
        header = ast.literal_eval(saved[10:end].decode())
        return header["descr"], header["shape"], saved[end:]

    def texture(self, file):
        self.weft("convert", self.write("in", file), "-o", "out.dds", "--strict")
        return read_dds((self.folder / "out.dds").read_bytes())

    def assert_refused(self, message, file):
        self.refused(message, "convert", self.write("in", file), "-o", "out.dds")

    def test_bmp(self):
        rgba = BLUE + GREEN + RED + GREEN
        core = struct.pack("<2s8xIIHHHH", b"BM", 35, 12, 2, 2, 1, 4) + b"\0\0\xff\0\xff\0\xff\0\0"
        for name, file in {
            "24 bits": bmp(2, 2, 24, b"\0\0\xff\0\xff\0.." b"\xff\0\0\0\xff\0.."),
            "top down": bmp(2, -2, 32, b"\xff\0\0.\0\xff\0." b"\0\0\xff.\0\xff\0."),
            "555": bmp(2, 2, 16, struct.pack("<4H", 0x7c00, 0x3e0, 0x1f, 0x3e0)),
            "565": bmp(2, 2, 16, struct.pack("<4H", 0xf800, 0x7e0, 0x1f, 0x7e0), 3,
                       words(0xf800, 0x7e0, 0x1f)),
            "2 bits": bmp(2, 2, 2, b"\x10..." b"\x90...", table=PALETTE),
            "OS/2": core + b"\x01..." b"\x21...",
            "8-bit runs": bmp(2, 2, 8, bytes([0, 2, 1, 0, 9, 1, 0, 0, 0, 3, 2, 1, 2, 0, 0, 1]), 1,
                              PALETTE),
            "4-bit runs": bmp(2, 2, 4, bytes([2, 0x01, 0, 0, 0, 3, 0x21, 0, 0, 1]), 2, PALETTE),
        }.items():
            with self.subTest(name):
                self.assertEqual(self.array(file), ("<u1", (2, 2, 4), rgba))
                self.assert_refused("truncated", file[:-3])
        masks = words(0xff, 0xff00, 0xff0000, 0xff000000)
        self.assertEqual(self.array(bmp(1, 1, 32, b"1234", 3, masks, 56))[2], b"1234")
        self.assert_refused("(PNG) are not supported", bmp(1, 1, 0, bytes(64), 5))
        self.assert_refused("mask 0x3ff", bmp(1, 1, 32, b"1234", 3, words(0x3ff, 0, 0)))
        self.assert_refused("truncated", bmp(16384, 16384, 8, b"\0\1", 1, PALETTE))

    def test_radiance(self):
        a, b = [128, 64, 0, 130], [128, 1, 2, 0]
        first, second = floats(2, 1, 0, 1), floats(0, 0, 0, 1)
        planar = [2, 2, 0, 8, 136, 128, 135, 64, 1, 1, 135, 0, 1, 2, 135, 130, 1, 0]
        for file, shape, elements in [
            (hdr("-Y 1 +X 8", planar), (1, 8, 4), first * 7 + second),
            (hdr("-Y 1 +X 300", a + [1, 1, 1, 42, 1, 1, 1, 1] + b), (1, 300, 4),
             first * 299 + second),
            (hdr("-Y 1 +X 2", a + [1, 1, 1, 136]), (1, 2, 4), first + floats(1, 1, 1, 1)),
            (hdr("+Y 2 +X 1", a + b), (2, 1, 4), second + first),
            (hdr("-X 2 -Y 1", a + b), (1, 2, 4), second + first),
        ]:
            with self.subTest(file):
                self.assertEqual(self.array(file), ("<f4", shape, elements))
                self.assert_refused("truncated", file[:-1])
        self.assert_refused("XYZE", hdr("-Y 1 +X 1", a, "FORMAT=32-bit_rle_xyze\n"))
        self.assert_refused("truncated", hdr("-Y 16384 +X 16384", a))

    def test_numpy(self):
        for file, expected in [
            (npy("|u1", (1, 2, 3), b"abcdef"), ("<u1", (1, 2, 4), b"abc\xffdef\xff")),
            (npy("|u1", (2, 3), b"abcdef", True), ("<u1", (2, 3, 1), b"acebdf")),
            (npy("|b1", (2,), b"\0\1"), ("<u1", (1, 2, 1), b"\0\xff")),
            (npy(">u2", (1, 1, 2), b"abcd"), ("<u2", (1, 1, 2), b"badc")),
            (npy("<f2", (1, 1, 3), b"abcdef"), ("<f2", (1, 1, 4), b"abcdef\0\x3c")),
            (npy("<f8", (1, 1), struct.pack("<d", 0.1)), ("<f4", (1, 1, 1), floats(0.1))),
            (npy("<i8", (1, 1, 3), struct.pack("<3q", -2, 0, 7)),
             ("<i4", (1, 1, 4), struct.pack("<4i", -2, 0, 7, 1))),
        ]:
            with self.subTest(file):
                self.assertEqual(self.array(file), expected)
                self.assert_refused("truncated", file[:-1])
        self.assertEqual(self.texture(npy("|u1", (3, 1, 2, 1), b"abcdef")),
                         (2, 1, 61, 3, b"abcdef"))
        self.assert_refused("32 bits", npy("<i8", (1,), struct.pack("<q", 1 << 31)))
        self.assert_refused("1 to 4 channels", npy("|u1", (1, 1, 5), bytes(5)))
        self.assert_refused("dtype", npy("<c8", (1,), bytes(8)))

    def test_ktx(self):
        rgb8, r16 = (0x1401, 1, 0x1907, 0x8c41), (0x1403, 2, 0x1903, 0x822a)
        mips = [b"abcdABCD", b"eE"]
        array = (2, 2, 61, 2, b"abcdeABCDE")
        for file, expected in [
            (ktx1(rgb8, (1, 2, 0, 0, 1), [b"abc.def."], key_value("KTXorientation", "S=r,T=u")),
             (1, 2, 29, 1, b"def\xffabc\xff")),
            (ktx1(r16, (2, 1, 0, 0, 1), [b"abcd"], key_value("A", "B", ">"), ">"),
             (2, 1, 56, 1, b"badc")),
            (ktx1(rgb8, (1, 2, 0, 0, 0), [b"abcdef"]), (1, 2, 29, 1, b"abc\xffdef\xff")),
            (ktx1((0, 1, 0, 0x83f1), (4, 4, 0, 0, 6), [bytes(range(48))]),
             (4, 4, 71, 1, bytes(range(48)))),
            (ktx2(9, (2, 2, 0, 2, 1), mips), array),
            (ktx2(9, (2, 2, 0, 2, 1), mips, scheme=2, pack=zstandard), array),
            (ktx2(9, (2, 2, 0, 2, 1), mips, scheme=3, pack=zlib.compress), array),
            (ktx2(9, (1, 2, 2, 0, 1), [b"abcd"], key_value("KTXorientation", "rui")),
             (1, 2, 61, 1, b"badc")),
        ]:
            with self.subTest(file):
                self.assertEqual(self.texture(file), expected)
                self.assert_refused("truncated", file[:-1])
        grey = ktx2(9, (1, 1, 0, 0, 1), [b"a"], key_value("KTXswizzle", "rrr1"))
        self.assertEqual(self.array(grey)[2], b"aaa")
        self.write("in", grey.replace(b"rrr1", b"0r01"))
        self.assertIn("KTXswizzle", self.weft("info", "in").err)
        self.write("in", ktx2(9, (1, 1, 2, 0, 1), [b"ab"], key_value("KTXorientation", "rdo")))
        self.assertIn("KTXorientation", self.weft("info", "in").err)
        self.assert_refused("ASTC", ktx2(157, (4, 4, 0, 0, 1), [bytes(16)]))
        self.assert_refused("ETC", ktx1((0, 1, 0, 0x8d64), (4, 4, 0, 0, 1), [bytes(8)]))
        bomb = ktx2(37, (16384, 16384, 0, 0, 1), [b"a"], scheme=2, pack=zstandard)
        self.assert_refused("expected mip 0", bomb[:96] + struct.pack("<Q", 1 << 30) + bomb[104:])

    def test_ktx_dxt1_without_alpha_has_opaque_black(self):
        def blocks(*codes):  # Blue is less than red, so code 3 is black.
            return b"".join(struct.pack("<HHI", 0x001f, 0xf800, 0x55555555 * n) for n in codes)

        top = (BLACK * 4 + RED) * 4 + BLUE * 4 + BLACK
        sizes, levels = (5, 5, 0, 0, 1), [blocks(3, 1, 0, 3), blocks(3)]
        for file, dxgi in [(ktx1((0, 1, 0, 0x83f0), sizes, levels), 28),
                           (ktx1((0, 1, 0, 0x8c4c), sizes, levels), 29),
                           (ktx2(131, sizes, levels), 28),
                           (ktx2(132, sizes, levels, b"", 3, zlib.compress), 29)]:
            with self.subTest(file):
                self.assertEqual(self.texture(file), (5, 5, dxgi, 1, top + BLACK * 4))
                self.assert_refused("truncated", file[:-1])

    def test_dds_codes(self):
        block = bytes([40]) + bytes(7) + struct.pack("<HHI", 0xf81f - 15, 0, 0)  # 255, 0, 132, 40
        for code, texel in {b"xGxR": [40, 0, 0], b"RBxG": [255, 40, 0], b"RGxB": [255, 0, 40],
                            b"xRBG": [0, 40, 132], b"RxBG": [255, 40, 132]}.items():
            self.assertEqual(self.array(legacy_dds(code, block))[2], bytes(texel + [255]) * 16)
        for number, name in {25: "B5G5R5A1_UNORM", 26: "B4G4R4A4_UNORM", 51: "A8L8",
                             64: "R16G16_SNORM"}.items():
            self.write("in", legacy_dds(words(number), bytes(64)))
            self.assertIn(name, self.weft("info", "in").out)
        for number in [20, 24, 27, 29, 30, 31, 33, 34, 35, 50, 52, *range(60, 65), 67, 70, 75, 81]:
            self.weft("info", self.write("in", legacy_dds(words(number), bytes(64))))

    def test_dds_without_its_last_mips(self):
        self.write("in", dds(4, 1, floats(1, 2, 3, 4, 5, 6), mips=3))
        self.assertIn("only 2 of the 3 mips", self.weft("convert", "in", "-o", "out.dds").err)
        self.assertEqual((self.folder / "out.dds").read_bytes()[148:], floats(1, 2, 3, 4, 5, 6))
        self.assert_refused("truncated", dds(4, 1, floats(*range(13)), mips=3, slices=2))

    def test_exr_layers(self):
        self.write("a.exr", exr({"r": 1, "Green": 2, "b": 3, "z": 4}))
        self.assertEqual(self.probe(LOAD, "t0=a.exr"), [1, 2, 3, 1])
        self.write("a.exr", exr({"V.AO.R": 9, "V.Combined.R": 1, "V.Combined.A": 4, "V.Depth.Z": 5,
                                 "V.Normal.X": 6, "V.Normal.Y": 7, "V.Normal.Z": 8}))
        self.assertIn("so it is V.Combined, of: V.AO, V.Combined, V.Depth, V.Normal",
                      self.weft("info", "a.exr").err)
        for key, texel in {",layer=V.Combined": [1, 0, 0, 4], ",layer=V.Depth": [5, 5, 5, 1],
                           ",layer=V.Normal": [6, 7, 8, 1]}.items():
            self.assertEqual(self.probe(LOAD, "t0=a.exr" + key), texel)
        self.refused('no layer "V"', "run", self.write("a.asm", LOAD), "-b", "t0=a.exr,layer=V")

    def test_other_files_are_named(self):
        self.assert_refused("Git LFS", b"version https://git-lfs.github.com/spec/v1\n")
        self.assert_refused("is GIF", b"GIF89a\0")
