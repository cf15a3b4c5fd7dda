"""Shaders and helpers for the tests of meshes and baking."""
import struct

from support import Case, read_dds


def signature(kind, semantics):
    rows = "".join(f"// {name.rstrip('0123456789')} {name[len(name.rstrip('0123456789')):] or 0} "
                   f"xyzw {n} {'POS' if name == 'SV_Position' and kind == 'Output' else 'NONE'} "
                   "float xyzw\n" for n, name in enumerate(semantics))
    return (f"// {kind} signature:\n// Name Index Mask Register SysValue Format Used\n"
            f"// ---- ----- ---- -------- -------- ------ ----\n{rows}//\n")


def vertex_shader(*semantics):
    """Copies each input to an output: the first to the position, and the rest to TEXCOORD1 on."""
    others = range(1, len(semantics))
    return (signature("Input", semantics)
            + signature("Output", ["SV_Position", *(f"TEXCOORD{n}" for n in others)])
            + "vs_4_0\n" + "".join(f"dcl_input v{n}.xyzw\n" for n in range(len(semantics)))
            + "dcl_output_siv o0.xyzw, position\n"
            + "".join(f"dcl_output o{n}.xyzw\n" for n in others)
            + "".join(f"mov o{n}.xyzw, v{n}.xyzw\n" for n in range(len(semantics))) + "ret\n")


class MeshCase(Case):
    def require_assimp(self):
        shader = self.write("try.asm", "ps_2_0\nmov oC0, c0\n")
        mesh = self.write("try.obj", "v 0 0 0\np 1\n")
        if "need Assimp" in self.weft("run", shader, "--bake", "--vertices", mesh, status=2).err:
            self.skipTest("there is no Assimp")

    def corners(self, mesh, *semantics, more=(), warning="", shader=None):
        """What the inputs hold at each corner of each primitive, four numbers for each."""
        shader = self.write("corners.asm", shader or vertex_shader(*semantics))
        done = self.weft("run", shader, "--vertices", mesh, "--capture", "-", *more)
        if warning:
            self.assertIn(warning, done.err)
        else:
            self.assertEqual(done.err, "")
        return [[float(word) for word in line.split()] for line in done.out.splitlines()[1:]]

    def mesh_refused(self, message, mesh, *more):
        shader = self.write("corners.asm", vertex_shader("POSITION"))
        self.refused(message, "run", shader, "--vertices", mesh, "--capture", "-", *more)

    def texels(self, name):
        """Of a DDS file of four floats, by row and column."""
        width, _, _, _, data = read_dds(self.read(name))
        flat = list(struct.iter_unpack("<4f", data))
        return [flat[at:at + width] for at in range(0, len(flat), width)]

    def assert_near(self, actual, expected, tolerance=1e-5):
        self.assertEqual(len(actual), len(expected), actual)
        for got, wanted in zip(actual, expected):
            if isinstance(wanted, (list, tuple)):
                self.assert_near(got, wanted, tolerance)
            else:
                self.assertTrue(abs(got - wanted) <= tolerance, f"{actual} is not {expected}")
