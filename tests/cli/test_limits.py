"""The limits of docs/limits.md refuse what passes them, in little memory and little time."""
import resource
from pathlib import Path

from support import GRADIENT, RGBA8, SAMPLE, WEFT, Case, dds, words

MIB = 1 << 20
IS_SANITIZED = b"san_init" in Path(WEFT).read_bytes()

PS5, CS5, PS3 = "ps_5_0\n", "cs_5_0\n", "ps_3_0\n"
GS5 = "gs_5_0\ndcl_inputprimitive point\ndcl_outputtopology pointlist\n"
ONE_THREAD = "dcl_thread_group 1, 1, 1\n"


def confine():
    """As `ulimit -v 1048576 -t 3`. A sanitizer needs terabytes of addresses, and more time."""
    if not IS_SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (1024 * MIB, 1024 * MIB))
        resource.setrlimit(resource.RLIMIT_CPU, (3, 3))


def calls(depth, each=1):
    """Every subroutine calls the next, `each` times."""
    routines = [f"call l{n}\n" * each + f"ret\nlabel l{n}\n" for n in range(depth)]
    return "".join(routines) + "ret\n"


def nested_index(depth):
    index = "x0[" * depth + "r0.x" + " + 0].x" * depth
    return f"dcl_temps 1\ndcl_indexableTemp x0[1], 4\nmov r0.x, {index}\n"


def variable(text):
    return f"// Buffer Definitions:\n// cbuffer C\n// {{\n{text}// }}\n{PS5}ret\n"


def nested_struct(depth):
    return variable("// struct\n// {\n" * depth + "// float x; // Offset: 0\n"
                    + "// } s; // Offset: 0\n" * (depth - 1) + "// } s; // Offset: 0 Size: 4\n")


def immediate_buffer(registers):
    return "dcl_immediateConstantBuffer {" + ",".join(["{0,0,0,0}"] * registers) + "}"


def volume(depth):
    flat = dds(1, 1, b"", RGBA8)
    return (flat[:8] + words(0x821007) + flat[12:24] + words(depth) + flat[28:132] + words(4)
            + flat[136:])


# The most that is allowed, and a listing that asks for n.
SHADER_LIMITS = {
    "textures": (128, lambda n: PS5 + f"dcl_resource_raw t{n - 1}"),
    "samplers": (16, lambda n: PS5 + f"dcl_sampler s{n - 1}, mode_default"),
    "buffers": (15, lambda n: PS5 + f"dcl_constantbuffer cb{n - 1}[1], immediateIndexed"),
    "UAVs": (64, lambda n: PS5 + f"dcl_uav_raw u{n - 1}"),
    "constants": (4096, lambda n: PS5 + f"dcl_constantbuffer cb0[{n}], immediateIndexed"),
    "icb": (4096, lambda n: PS5 + immediate_buffer(n)),
    "temporaries": (4096, lambda n: PS5 + f"dcl_temps 96\ndcl_indexableTemp x0[{n - 96}], 4"),
    "inputs": (32, lambda n: PS5 + f"dcl_input_ps linear v{n - 1}.x"),
    "targets": (8, lambda n: PS5 + f"dcl_output o{n - 1}.x"),
    "numbers": (65535, lambda n: PS5 + f"dcl_indexableTemp x{n}[1], 4"),
    "nesting": (64, lambda n: PS5 + "loop\n" * n + "break\nendloop\n" * n),
    "calls": (32, lambda n: PS5 + calls(n)),
    "indices": (4, lambda n: PS5 + nested_index(n)),
    "threads": (1024, lambda n: CS5 + f"dcl_thread_group {n}, 1, 1"),
    "depth": (64, lambda n: CS5 + f"dcl_thread_group 1, 1, {n}"),
    "shared": (8192, lambda n: CS5 + ONE_THREAD + f"dcl_tgsm_raw g0, {4 * n}"),
    "stride": (512, lambda n: PS5 + f"dcl_resource_structured t0, {4 * n}"),
    "vertices": (1024, lambda n: GS5 + f"dcl_maxout {n}"),
    "instances": (32, lambda n: GS5 + f"dcl_maxout 1\ndcl_gsinstances {n}"),
    "names": (1024, lambda n: variable(f"// float {'a' * n}; // Offset: 0 Size: 4\n")),
    "structs": (32, nested_struct),
    "model 3 nesting": (32, lambda n: PS3 + "if b0\n" * n + "endif\n" * n + "mov oC0, c0"),
    "model 3 calls": (16, lambda n: PS3 + "mov oC0, c0\n" + calls(n)),
    "model 3 temporaries": (32, lambda n: PS3 + f"mov r{n - 1}, c0\nmov oC0, c0"),
    "model 3 constants": (4096, lambda n: f"vs_3_0\ndcl_position o0\nmov o0, c{n - 1}"),
}


class Limits(Case):
    def weft(self, *arguments, **keywords):
        self.environment["WEFT_THREADS"] = "2"
        return super().weft(*arguments, preexec_fn=confine, **keywords)

    def sparse(self, name, start, size):
        with open(self.folder / name, "wb") as file:
            file.write(start)
            file.truncate(size)
        return name

    def test_shaders_may_reach_a_limit_but_not_pass_it(self):
        for name, (most, listing) in SHADER_LIMITS.items():
            with self.subTest(name):
                self.weft("check", self.write("most.asm", listing(most)))
                self.refused("error", "check", self.write("more.asm", listing(most + 1)))

    def test_long_shaders(self):
        for profile in PS5, PS3:
            self.refused("262144", "check", self.write("a.asm", profile + "nop\n" * 262145))
        self.refused("262144", "check", self.write("a.asm", PS5 + calls(30, each=4)))
        self.refused("262144", "check",
                     self.write("a.asm", PS3 + "mov oC0, c0\n" + calls(16, each=8)))
        self.refused("limit", "check", self.sparse("a.asm", PS5.encode(), 64 * MIB + 1))

    def test_a_short_shader_that_expands_to_too_many_operations(self):
        sines = "sincos r0.xyzw, r1.xyzw, r0.xyzw\n" * 32
        listing = f"{PS5}dcl_temps 2\n" + calls(4, each=8).removesuffix("ret\n") + sines + "ret\n"
        self.refused("8388608 scalar operations", "run", self.write("a.asm", listing))

    def test_headers_that_promise_too_much(self):
        for message, file in [("16384", dds(16385, 1, b"")), ("16384", dds(1, 2**32 - 1, b"")),
                              ("2048", dds(1, 1, b"", slices=2049)), ("2048", volume(2049)),
                              ("truncated", dds(16384, 16384, b"", slices=2048))]:
            self.refused(message, "info", self.write("a.dds", file))

    def test_info_needs_no_memory_for_a_textures_texels(self):
        start = dds(2048, 2048, b"")
        texture = self.sparse("a.dds", start, len(start) + 16 * MIB)
        self.assertIn("2048x2048", self.weft("info", texture, "--memory-limit", "1M").out)
        self.refused("memory", "convert", texture, "-o", "b.dds", "--memory-limit", "1M")

    def test_jobs(self):
        shader = self.write("a.asm", GRADIENT)
        compute = self.write("c.asm",
                             f"{CS5}dcl_uav_raw u0\n{ONE_THREAD}store_raw u0.x, l(0), l(0)")
        self.refused("16384", "run", shader, "--size", "16385x1", "--probe", "0,0")
        self.refused("16", "run", shader, "--samples", "32", "--probe", "0,0")
        self.refused("256", "run", shader, "--threads", "257", "--probe", "0,0")
        self.refused("255", "run", shader, "-b", "a" * 256 + "=0", "--probe", "0,0")
        self.refused("1000000", "bench", shader, "--frames", "1000001")
        self.refused("65535", "run", compute, "--groups", "1,65536,1", "-b", "u0=size=1")
        self.refused("limit", "run", compute, "-b", f"u0={self.sparse('b', b'', 2048 * MIB + 4)}")

    def test_pipes(self):
        start = dds(4096, 4096, b"")
        self.weft("info", self.sparse("a.dds", start, len(start) + 64 * MIB))
        self.refused(f"limit of {64 * MIB} bytes", "info", "-", stdin=self.read("a.dds"))
        self.weft("info", "-", stdin=dds(4096, 4095, b"").ljust(64 * MIB, b"\0"))
        self.refused(f"limit of {256 * MIB} bytes", "convert", "/dev/zero", "-o", "a.png")

    def test_tables_of_vertices(self):
        def table(headings):
            return self.write("v.txt", "".join(f"v{n}.x " for n in range(headings)) + "\n"
                              + "0 " * headings)
        vertex = self.write("v.asm", "vs_2_0\ndcl_position v0\nmov oPos, v0")
        job = "explain", vertex, "--vertex", "0", "--vertices"
        self.weft(*job, table(32))
        self.refused("more than 32 attributes", *job, table(33))
        self.refused(f"limit of {256 * MIB} bytes", *job, self.sparse("v.txt", b"", 256 * MIB + 1))

    def test_scripts(self):
        for most, script in [
            (16 * MIB, lambda n: "[test]\n".ljust(n, "%")),
            (512, lambda n: "[test]\n" + "".join(f"bind c{i}=0\n" for i in range(n))),
            (4095, lambda n: "[test]\nbind " + "c0=".ljust(n, "0")),
            (32, lambda n: "[input layout]\n" + "0 r32-float v0\n" * n),
        ]:
            with self.subTest(most):
                self.weft("test", self.write("most", script(most)))
                self.refused(str(most), "test", self.write("more", script(most + 1)))

    def test_memory(self):
        huge = ["run", self.write("a.asm", SAMPLE), "--size", "16384x16384", "--probe", "0,0"]
        self.refused("--memory-limit", *huge, "--memory-limit", "1G")
        if not IS_SANITIZED:
            self.assertNotIn("limit", self.refused("out of memory", *huge).err)

    def test_slow_steps_count_for_more(self):
        """100 turns cost a little over 6,400 steps with one probe, and 102,400 with 16."""
        def loop(body):
            return (f"dcl_temps 2\nloop\n{body}\niadd r1.x, r1.x, l(1)\nult r1.y, r1.x, l(100)\n"
                    "breakc_z r1.y\nendloop\n")
        fetches = self.write("a.asm", SAMPLE.split("sample o0")[0]
                             + loop("sample r0.xy, r0.xyxx, t0.xyzw, s0") + "mov o0.xyzw, r0.xyxy")
        job = ["run", fetches, "-b", "t0=" + self.write("a.dds", dds(1, 1, words(0)))]
        self.weft(*job, "-b", "s0=linear,wrap", "--step-budget", "10K")
        self.weft(*job, "-b", "s0=anisotropic,wrap", "--step-budget", "110K")
        self.refused("budget", *job, "-b", "s0=anisotropic,wrap", "--step-budget", "100K")
        for threads, budget, status in (256, "10K", 0), (1024, "20K", 2), (1024, "40K", 0):
            stores = (f"{CS5}dcl_uav_raw u0\ndcl_thread_group {threads}, 1, 1\n"
                      + loop("store_raw u0.x, l(0), r1.x"))
            self.weft("run", self.write("a.asm", stores), "-b", "u0=size=1",
                      "--step-budget", budget, status=status)

    def test_the_endless_loop_is_named(self):
        brief = "loop\nbreak\nendloop\n"
        fetch = "sample_l r0.xyzw, r0.xyxx, t0.xyzw, s0, l(0)\n"
        head = SAMPLE.split("sample o0")[0] + "dcl_temps 1\n"
        # Each is split where the loop to be named begins.
        for before, after in [
            (head + brief, "loop\nendloop\n"),
            (head + "loop\n", "loop\nadd r0.x, r0.x, v1.x\nendloop\nendloop\n"),
            (head, f"loop\n{brief}{fetch}eq r0.y, r0.x, l(9.0)\nbreakc_nz r0.y\nendloop\n"
                   "mov o0.xyzw, r0.xyzw\n"),
            (CS5 + "dcl_thread_group 32, 32, 1\n", "loop\nsync_g_t\nendloop\n"),
            (PS3 + "defi i0, 255, 0, 1, 0\ndcl_texcoord v0\nmov r0, v0\n",
             "rep i0\nrep i0\nmad r0, r0, v0, v0\nendrep\nendrep\nmov oC0, r0\n"),
        ]:
            line, shader = before.count("\n") + 1, self.write("a.asm", before + after)
            for executor in [], ["--no-jit"]:
                with self.subTest(after, executor=executor):
                    done = self.refused("this loop did not end", "run", shader, *executor,
                                        "--step-budget", "20K")
                    self.assertIn(f"a.asm:{line}:", done.err)
