"""weft explain, as text and as JSON."""
import json
import struct

from support import ENDLESS, GRADIENT, RGBA8, SAMPLE, Case, dds, floats, read_dds


def pixel_shader(body, shape="texture2d"):
    return (f"ps_5_0\ndcl_sampler s0, mode_default\n"
            f"dcl_resource_{shape} (float,float,float,float) t0\n"
            f"dcl_input_ps linear v1.xy\ndcl_output o0.xyzw\ndcl_temps 2\n{body}\nret\n")


COUNTING = pixel_shader("""mov r0.xy, l(3, -1, 0, 0)
loop
  breakc_z r0.x
  iadd r0.x, r0.x, l(-1)
  utof r0.z, r0.x
  div r1.y, l(1.0), r0.z
endloop
ld o0.xyzw, r0.xxxx, t0.xyzw""")

TRIANGLES = """vs_4_0
dcl_input v0.xyzw
dcl_input_sgv v1.x, vertex_id
dcl_output_siv o0.xyzw, position
dcl_output o1.xyzw
mov o0.xyzw, v0.xyzw
utof o1.xyzw, v1.xxxx
ret
"""


class Explain(Case):
    def setUp(self):
        super().setUp()
        self.write("t.dds", dds(4, 4, floats(*range(16), 20, 21, 22, 23, 30), mips=3))

    def trace(self, shader, *arguments, where=("--pixel", "0,0"), status=0):
        done = self.weft("explain", self.write("s.asm", shader), *where, "--json", *arguments,
                         status=status)
        return json.loads(done.out)

    def fetch(self, body, *bindings, shape="texture2d"):
        arguments = [word for binding in bindings for word in ("-b", binding)]
        return self.trace(pixel_shader(body, shape), *arguments, "--fetches")["steps"][0]["fetch"]

    def test_each_step_of_a_fetch(self):
        fetch = self.fetch("sample_d_aoffimmi(-1,0,0) o0.xw, l(0.25, 0.125, 0, 0), t0.wzyx, s0, "
                           "l(0.5, 0, 0, 0), l(0, 0.25, 0, 0)",
                           "t0=t.dds", "s0=linear,wrap,bias=0.5,maxlod=0.25")
        self.assertEqual(fetch["operands"], {"address": [0.25, 0.125], "offset": [-1, 0],
                                             "ddx": [0.5, 0], "ddy": [0, 0.25]})
        self.assertEqual(fetch["lod"], {
            "ddx": [2, 0], "ddy": [0, 1], "raw": 1, "biased": 1.5, "clamped": 0.25,
            "minified": True, "anisotropy": 1, "probes": 1, "mips": [0, 1],
            "weights": [0.75, 0.25]})
        read = {(t["mip"], *t["unwrapped"]): (t["address"], t["value"][0], t["weight"])
                for t in fetch["texels"] if t["weight"]}
        self.assertEqual(read, {(0, -1, 0): ([3, 0], 3, 0.375), (0, 0, 0): ([0, 0], 0, 0.375),
                                (1, -1, -1): ([1, 1], 23, 0.0625),
                                (1, -1, 0): ([1, 0], 21, 0.1875)})
        self.assertEqual(fetch["texels"][0]["stored"], floats(3).hex())
        self.assertEqual(fetch["result"]["values"], [6.5, 0, 0, 1])
        self.assertEqual((fetch["swizzle"], fetch["mask"]), ("wzyx", "xw"))

    def test_the_texels_sum_to_what_run_saves(self):
        self.write("c.dds", dds(8, 8, bytes(n * 37 % 256 for n in range(256)), RGBA8))
        for sampler in ("point,mirror", "linear,wrap", "anisotropic,border"):
            job = ["-b", "t0=c.dds,mips=generate", "-b", f"s0={sampler}", "--size", "7x3"]
            self.weft("run", self.write("s.asm", SAMPLE), *job, "-o", "run.dds")
            fetch = self.trace(SAMPLE, *job, where=("--pixel", "6,1"))["steps"][0]["fetch"]
            saved = struct.unpack_from("<4I", read_dds(self.read("run.dds"))[4], 16 * (7 + 6))
            self.assertEqual(tuple(int(bits, 16) for bits in fetch["result"]["bits"]), saved)
            for channel, value in enumerate(fetch["result"]["values"]):
                total = sum(t["weight"] * t["value"][channel] for t in fetch["texels"])
                self.assertAlmostEqual(total, value, places=5)

    def test_special_rules_are_named(self):
        sample = "sample_l o0.xyzw, l({}, 0.375, 0, 0), t0.xyzw, s0, l(0)"
        for body, bindings, name, kind in [
                (sample.format(0.375), [], "unbound", "rule"),
                (sample.format(0.375), ["t0=t.dds"], "missing_channel", "rule"),
                (sample.format(1.375), ["t0=t.dds", "s0=point,border"], "border", "rule"),
                (sample.format(0.4999), ["t0=t.dds", "s0=point"], "near_texel_boundary", "varies"),
                (sample.format(0.375), ["t0=t.dds", "s0=point,compare=less"], "undefined_sampler",
                 "undefined"),
                ("ld o0.xyzw, l(4, 0, 0, 0), t0.xyzw", ["t0=t.dds"], "out_of_bounds", "rule"),
                ("ld_aoffimmi(-1,0,0) o0.xyzw, l(0, 0, 0, 0), t0.xyzw", ["t0=t.dds"],
                 "offset_below_zero", "rule")]:
            with self.subTest(name):
                notes = {note["name"]: note for note in self.fetch(body, *bindings)["notes"]}
                self.assertEqual(notes[name]["kind"], kind)
                arguments = [word for binding in bindings for word in ("-b", binding)]
                text = self.weft("explain", "s.asm", "--pixel", "0,0", *arguments).out
                self.assertIn(notes[name]["text"], " ".join(text.split()))

    def test_slices_and_faces(self):
        self.write("six.dds", dds(1, 1, floats(*range(6)), slices=6))
        fetch = self.fetch("sample o0.xyzw, l(0, 0, 2.5, 0), t0.xyzw, s0", "t0=six.dds",
                           shape="texture2darray")
        self.assertEqual(fetch["slice"], {"requested": 2.5, "used": 2})
        fetch = self.fetch("sample o0.xyzw, l(1.0, -2.0, 0, 0), t0.xyzw, s0", "t0=six.dds",
                           "s0=point", shape="texturecube")
        self.assertEqual(fetch["face"], {"name": "-Y", "u": 0.75, "v": 0.5})
        self.assertEqual(fetch["result"]["values"][0], 3)

    def test_narrowing(self):
        for arguments, steps in [(["--fetches"], [19]), (["--lines", "10"], [4, 9, 14]),
                                 (["--steps", "18-"], [18, 19, 20]),
                                 (["--lines", "10-11", "--steps", "5-9"], [5, 9])]:
            trace = self.trace(COUNTING, *arguments)
            self.assertEqual([step["step"] for step in trace["steps"]], steps)
            self.assertEqual(trace["executed"], 20)

    def test_the_first_infinity_is_named_and_a_negative_integer_is_not(self):
        first = self.trace(COUNTING, "--fetches")["first_non_finite"]
        self.assertEqual([first[key] for key in ("step", "line", "register", "kind")],
                         [16, 12, "r1.y", "infinity"])
        text = self.weft("explain", "s.asm", "--pixel", "0,0").out
        self.assertIn("r0.xy = (3, -1)\n", text)
        self.assertIn("The first infinity is r1.y, from step 16 at line 12: div r1.y", text)

    def test_the_lines_of_bytecode_are_those_of_dis(self):
        self.weft("asm", self.write("s.asm", COUNTING), "-o", "s.cso")
        lines = self.weft("dis", "s.cso").out.splitlines()
        steps = json.loads(self.weft("explain", "s.cso", "--pixel", "0,0", "--json").out)["steps"]
        self.assertEqual([lines[step["line"] - 1].strip() for step in steps],
                         [step["text"] for step in steps])

    def test_texldl_in_a_vertex_shader(self):
        self.write("v.txt", "POSITION.xyzw\n0 0 0 0\n0.75 0.25 0 1\n")
        trace = self.trace("vs_3_0\ndcl_position v0\ndcl_position o0\ndcl_2d s0\n"
                           "texldl o0, v0, s0\n", "--vertices", "v.txt", "-b", "t0=t.dds",
                           "-b", "s0=point", where=("--vertex", "1"))
        self.assertEqual(trace["steps"][0]["fetch"]["op"], "texldl")
        self.assertEqual(trace["steps"][0]["fetch"]["texture"]["register"], "t0")  # As -b has it.
        self.assertEqual(trace["outputs"][0]["values"], [21, 1, 1, 1])

    def test_a_thread(self):
        self.write("b.bin", floats(5, 6, 7))
        trace = self.trace("cs_5_0\ndcl_resource_structured t0, 4\ndcl_input vThreadID.xy\n"
                           "dcl_temps 1\ndcl_thread_group 2, 2, 1\n"
                           "ld_structured r0.x, vThreadID.y, l(0), t0.xxxx\nret\n",
                           "-b", "t0=b.bin", "--groups", "2,2", "--html", "page.html",
                           where=("--thread", "3,2"))
        self.assertEqual(trace["steps"][0]["writes"][0]["values"], [7])
        self.refused("outside the groups", "explain", "s.asm", "--groups", "1", "--thread", "2")

    def test_each_triangle_over_a_pixel(self):
        self.write("v.txt", "v0.xy\n" + "-1 -1\n-1 1\n1 1\n" * 2)
        flat = GRADIENT.replace("linear", "constant")
        job = ["--vs", self.write("vs.asm", TRIANGLES), "--vertices", "v.txt", "--size", "8x8"]
        for invocation, vertex in (("0", 0), ("1", 3)):
            trace = self.trace(flat, *job, "--invocation", invocation)
            self.assertEqual(trace["outputs"][0]["values"], [vertex] * 4)
        self.assertIn("has 2 invocations", self.weft("explain", "s.asm", *job, "--pixel=0,0").err)
        self.refused("did not run at pixel (7, 7)", "explain", "s.asm", *job, "--pixel", "7,7")

    def test_an_endless_loop_is_traced_up_to_the_budget(self):
        for pixel in "0,0", "200,200":  # The job fails long before it gets to the second.
            trace = self.trace(ENDLESS, "--step-budget", "1M", where=("--pixel", pixel), status=2)
            self.assertEqual(len(trace["steps"]), 10000)
            self.assertEqual(trace["omitted"], trace["executed"] - 10000)
            self.assertIn("budget", trace["error"])

    def test_json_is_utf8_whatever_the_path(self):
        name = self.write("caf\udce9 é.asm", GRADIENT)
        done = self.weft("explain", name, "--pixel", "0,0", "--json")
        self.assertEqual(json.loads(done.stdout.decode())["shader"], "caf? é.asm")

    def test_refusals(self):
        self.write("s.asm", GRADIENT)
        self.write("vs.asm", TRIANGLES)
        self.refused("say which pixel", "explain", "s.asm")
        self.refused("say which vertex", "explain", "vs.asm", "--pixel", "0,0")
        self.refused("no vertex 9", "explain", "vs.asm", "--vertex", "9")
        self.refused("outside the 4x2", "explain", "s.asm", "--size", "4x2", "--pixel", "0,2")
        self.refused("--lines", "explain", "s.asm", "--pixel", "0,0", "--lines", "5-3")
        self.refused("stdout", "explain", "s.asm", "--pixel", "0,0", "--json", "--html", "-")
