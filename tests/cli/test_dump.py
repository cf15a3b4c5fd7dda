"""weft dump, and what bench says of the JIT."""
import json
import re

from support import ENDLESS, GRADIENT, SAMPLE, Case

LOOP = """vs_4_0
dcl_constantbuffer cb0[3], immediateIndexed
dcl_input v0.xy
dcl_output_siv o0.xyzw, position
dcl_temps 1
mov r0.x, v0.x
loop
  ge r0.y, r0.x, v0.y
  breakc_nz r0.y
  mad r0.x, r0.x, cb0[2].y, l(0.25)
endloop
mov o0.xyzw, r0.xxxx
"""


class Dump(Case):
    def dump(self, kind, listing, *options):
        return self.weft("dump", kind, self.write("a.asm", listing), *options).out

    def machine_code(self, listing, *options):
        text = self.dump("jit", listing, *options)
        if "; interpreted: " in text:
            self.assertRegex(text, "turned off|has no JIT")
            self.skipTest("no JIT here")
        return text

    def test_ir(self):
        text = self.dump("ir", LOOP)
        self.assertTrue(text.startswith("; vs_4_0\n"))
        factor = re.search(r"(%\d+) = buffer cb0\[2\]\.y", text)[1]
        self.assertRegex(text, rf"fma %\d+, {factor}, 0.25")

    def test_steps_name_their_operands_and_targets(self):
        setup, body = self.dump("steps", LOOP).split("body")
        factor = re.search(r"(#\d+) = buffer cb0\[2\]\.y", setup)[1]
        self.assertRegex(body, rf"\$\d+ = fma \$\d+, {factor}, 0.25")
        head = re.search(r"(\d+)  loop", body)[1]
        self.assertRegex(body, rf"repeat_if_any \$\d+ to {head}\n")
        self.assertNotIn("copy", body.split("  loop")[1])

    def test_machine_code_follows_its_step(self):
        text = self.machine_code(LOOP)
        after_fma = re.search(r"= fma .*\n((?: +0x.*\n)+)", text)[1]
        self.assertRegex(after_fma, r"vfmadd\d+ps [yz]mm")
        self.assertNotIn("(bad)", text)
        self.assertTrue(text.endswith(" ret\n"))
        targets = set(re.findall(r"  j\w+ (0x\w+)", text))
        self.assertGreater(len(targets), 2)
        self.assertLessEqual(targets, set(re.findall(r"^ +(0x\w+)  ", text, re.M)))

    def test_machine_code_has_every_step_with_calls_between_its_functions(self):
        def steps(text):
            return set(re.findall(r"^ *\d+  .*", text, re.M))
        shader = SAMPLE.replace("sample o0.xyzw, v1.xyxx",
                                "dcl_temps 1\nfrc r0.xy, v1.xyxx\nsample o0.xyzw, r0.xyxx")
        text = self.machine_code(shader)
        self.assertRegex(text, r" ret\ninterpreted\n.*call fetch.sample t0 s0")
        self.assertEqual(steps(text), steps(self.dump("steps", shader)))

    def test_each_stage_is_dumped_and_the_job_is_run(self):
        text = self.dump("steps", GRADIENT, "--vs", self.write("v.asm", LOOP), "-o", "a.dds",
                         "-b", "cb0[2]=1,1,1,1")
        self.assertEqual(sorted(re.findall(r"^; (.s_4_0)$", text, re.M)), ["ps_4_0", "vs_4_0"])
        self.assertIn("a.dds", self.files())

    def test_a_job_that_fails_is_dumped_first(self):
        done = self.weft("dump", "steps", self.write("a.asm", ENDLESS), "--step-budget", "1K",
                         status=2)
        self.assertIn("repeat_if_any", done.out)
        self.assertIn("did not end", done.err)

    def test_the_jit_says_why_it_made_nothing(self):
        self.assertIn("; interpreted: the JIT is turned off", self.dump("jit", LOOP, "--no-jit"))
        bench = "bench", self.write("a.asm", GRADIENT), "--size", "4x4", "--isa", "portable"
        self.assertRegex(self.weft(*bench).out, r"\ninterpreted: .*has no JIT")
        self.assertIn("has no JIT", json.loads(self.weft(*bench, "--json").out)["why_interpreted"])
        self.assertNotIn("interpreted", self.weft(*bench, "--no-jit").out)

    def test_mistakes_are_named(self):
        shader = self.write("a.asm", LOOP)
        self.refused("cannot dump 'asm': expected ir, steps or jit", "dump", "asm", shader)
        self.refused("Usage: weft dump ir|steps|jit", "dump", shader)
        self.refused("--size needs a pixel shader", "dump", "ir", shader, "--size", "4x4")
