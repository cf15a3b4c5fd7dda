"""Class linkage: binding instances, and the class tables in listings and bytecode."""
from pathlib import Path

from support import Case, dds, floats

# The pixel is (Key's value, Fill[Chosen]'s value). A Lamp gives its second register to Key and its
# first to Fill, a Projector samples at u = 1.25, and Dark gives 0.5 or 0.25.
LIGHTS = (Path(__file__).parents[2] / "fuzz/seeds/class-linkage.asm").read_text()
REGISTERS = "cb0[1]=" + ",".join(f"{n},0,0,0" for n in (10, 11, 20, 21))
DARK = ("Key=Dark", "Fill[0]=Dark", "Fill[1]=Dark")


class Linkage(Case):
    def setUp(self):
        super().setUp()
        self.write("map.dds", dds(2, 1, floats(3, 4)))
        self.write("lights.asm", LIGHTS)

    def lit(self, *bindings, shader=LIGHTS, given=DARK):
        return self.probe(shader, REGISTERS, "t3=map.dds", *given, *bindings)[:2]

    def test_each_slot_calls_its_own_instance(self):
        self.assertEqual(self.lit(), [0.5, 0.25])
        self.assertEqual(self.lit("Key=Lamps[1]", "Fill[0]=Lamps"), [21, 10])
        self.assertEqual(self.lit("fp0=Lamps[0]", "fp2=Lamps[1]", "Chosen=1"), [11, 20])

    def test_an_index_outside_the_array_calls_nothing(self):
        for index in (2, 4294967295):
            self.assertEqual(self.lit(f"Chosen={index}"), [0.5, -1])

    def test_members_need_no_declaration(self):
        self.assertEqual(self.lit("Key=Slide", "s1=point,wrap"), [3, 0.25])
        self.assertEqual(self.lit("Key=Slide", "s1=point,clamp"), [4, 0.25])
        self.assertEqual(self.lit("Key=Lamp,cb=5,offset=2", "cb5[3]=7"), [7, 0.25])
        self.write("other.dds", dds(2, 1, floats(8, 9)))
        self.assertEqual(self.lit("Key=Projector,texture=90,sampler=4", "t90=other.dds",
                                  "s4=point,wrap"), [8, 0.25])

    def test_tables_name_the_classes_without_reflection(self):
        bare = LIGHTS[LIGHTS.index("ps_5_0"):]
        self.assertEqual(self.lit(shader=bare, given=("fp0=ft1,offset=3", "fp1=ft4", "fp2=ft3")),
                         [21, 0.25])

    def test_the_tables_outlast_assembly(self):
        self.weft("asm", "lights.asm", "-o", "lights.cso")
        self.assertIn(b"IFCE", self.read("lights.cso"))
        listing = self.weft("dis", "lights.cso").out
        table = LIGHTS[LIGHTS.index("// Available Class Types"):LIGHTS.index("ps_5_0")]
        self.assertIn(table, "".join(line.rstrip() + "\n" for line in listing.splitlines()))
        self.assertEqual(self.lit("Key=Lamps[1]", shader=self.read("lights.cso")), [21, 0.25])
        self.assertRegex(self.weft("info", "lights.cso").out, r"fp\[1:2\] +Fill +takes Lamp, Dark")

    def test_a_job_warns_of_its_default(self):
        done = self.weft("run", "lights.asm", "--probe", "0,0", "-b", REGISTERS, "-b", "fp1=Dark")
        self.assertIn("fp0 (Key) is not bound, so it uses Lamps", done.err)
        self.assertIn("fp2 (Fill[1]) is not bound", done.err)
        self.assertNotIn("fp1", done.err)
        self.assertIn("= 11 0.25", done.out)

    def test_a_script_must_bind_every_slot(self):
        script = ("[pixel shader file lights.asm]\n[test]\nbind Key=Dark\nbind fp1=Dark\n"
                  "{}draw quad\nprobe (0, 0) f32 (0.5, 0.25)\n")
        done = self.weft("test", self.write("a.shader_test", script.format("")), status=1)
        self.assertIn("fp2 (Fill) has no class instance", done.out + done.err)
        self.weft("test", self.write("a.shader_test", script.format("bind fp2=Lamps[1]\n")))

    def test_mistakes(self):
        for binding, message in {
            "Key=Moon": "Moon is neither an instance nor a class that fp0 takes",
            "Fill[1]=Slide": "Slide is a Projector, which does not implement the interface of fp2",
            "Key=Lamps[2]": "Lamps has no element 2",
            "Key=Slide,texture=1": "members cannot be moved",
            "Key=Lamp,cb=15": "constant buffer must be below 15",
            "Key=Lamp,slot=1": "expected cb=, offset=, texture= or sampler=",
            "fp253=Dark": "253 is not between",
        }.items():
            with self.subTest(binding):
                self.refused(message, "run", "lights.asm", "-b", binding)

    def test_diff_tries_each_class(self):
        self.weft("diff", "lights.asm", "lights.asm")
        for old, new in (("l(0.5)", "l(0.75)"), ("r1.y + 1]", "r1.y + 0]"), ("l(1.25", "l(0.6")):
            self.weft("diff", "lights.asm", self.write("b.asm", LIGHTS.replace(old, new)), status=1)
