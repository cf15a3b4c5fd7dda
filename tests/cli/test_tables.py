"""Tables of vertices, as RenderDoc and spreadsheets save them."""
from meshes import MeshCase, vertex_shader
from support import saved_forms

ROWS = [[-1.5, 0.25, 0, 1, 0.5, 1, 0, 1], [2, 1000.125, 0, 1, 0, 0.75, 0, 1],
        [0, -3, 0, 1, 1, 0, 0, 1]]

# Its columns are joined by ", ", and a number that is not negative has a space for its sign.
RENDERDOC = """VTX, IDX, POSITION.x, POSITION.y, TEXCOORD.x, TEXCOORD.y
0, 7, -1.50,  0.25,  0.50,  1.00
1, 3,  2.00,  1000.125,  0.00,  0.75
2, 9,  0.00, -3.00,  1.00,  0.00
"""

VERTEX_ID = """vs_4_0
dcl_input_sgv v0.x, vertex_id
dcl_output_siv o0.xyzw, position
utof o0.xyzw, v0.xxxx
ret
"""


class Tables(MeshCase):
    def rows(self, text, **keywords):
        return self.corners(self.write("m.csv", text), "POSITION", "TEXCOORD0", **keywords)

    def test_every_way_of_saving_gives_the_same_vertices(self):
        cells = [[cell.strip() for cell in line.split(",")] for line in RENDERDOC.splitlines()]

        def joined(separator, mark=".", quote="", end=""):
            rows = [cells[0], *([cell.replace(".", mark) for cell in row] for row in cells[1:])]
            return "".join(separator.join(quote + cell + quote for cell in row) + end + "\n"
                           for row in rows)

        for text in (*saved_forms(RENDERDOC), joined(","), joined(";"), joined("\t"),
                     joined(";", ","), joined("\t", ","), joined(",", quote='"'),
                     joined(",", ",", '"'), "sep=;\n" + joined(";", ",", end=";;") + ";;;;;;;\n",
                     "POSITION.xy, TEXCOORD0.y, TEXCOORD0.x # A comment, too\n"
                     "-1.5, 0.25, 1, 0.5\n2, 1000.125, 0.75, 0\n0, -3E0, 0, 1"):
            with self.subTest(text):
                self.assertEqual(self.rows(text), ROWS)

    def test_what_could_be_misread_is_refused(self):
        for message, text in {
            "m.csv:3: error: the table has both points and commas": "v0.x;v0.y\n0,5;1\n1.5;2\n",
            "m.csv:3: error: a point in a number here may be": "v0.x;v0.y\n0,5;1\n1.000;2\n",
            "m.csv:2: error: a point in a number here may be": "v0.x;v0.y\n1.250;-3\n",
            "m.csv:2: error: a comma in a number here may be": 'v0.x,v0.y\n"1,250",0.5\n',
            "expected a number, not '1.234,5'": "v0.x;v0.y\n1.234,5;1\n",
            "m.csv:2: error: the row has more": "v0.x,v0.y\n0,5,1,5\n",
            "m.csv:2: error: expected a number, not ''": "v0.x,v0.y\n,1\n",
            "not '#DIV/0!'": "v0.x,v0.y\n#DIV/0!,1\n",
            "not '#N/A'": "v0.x;v0.y\n#N/A;1\n",
            "m.csv:1: error: expected headings": "1,2,3\n4,5,6\n",
            "two rows have IDX 1 but differ in v0": "IDX,v0.x\n1,2\n1,3\n",
            "m.csv:2: error: IDX: 16777216 is not between": "IDX,v0.x\n16777216,2\n",
            "not a table of vertices, nor an OBJ": "Kaydara FBX Binary\0",
        }.items():
            self.mesh_refused(message, self.write("m.csv", text))
        self.mesh_refused("a table has no parts", self.write("m.csv", RENDERDOC) + "#Lid")

    def test_renderdoc_indices_are_vertex_ids_and_cut_strips(self):
        rows = ["VTX, IDX", "0, 7", "1, 3", "2, --", "3, 3", "4, 12", "5, 7"]
        drawn = self.corners(self.write("m.csv", "\n".join(rows)), shader=VERTEX_ID,
                             more=("--topology", "line_strip"))
        self.assertEqual([corner[0] for corner in drawn], [7, 3, 3, 12, 12, 7])
        text = RENDERDOC + "3, --,  Restart,  Restart,  Restart,  Restart\n4, 5, 1.0, 2.0, ---, ---"
        self.assertEqual(self.rows(text, more=("--topology", "point_list")),
                         [*ROWS, [1, 2, 0, 1, 0, 0, 0, 1]])

    def test_position_and_sv_position_feed_each_other(self):
        for column, semantic in ("POSITION", "SV_Position"), ("SV_POSITION", "POSITION"):
            mesh = self.write("m.csv", RENDERDOC.replace("POSITION", column))
            self.assertEqual(self.corners(mesh, semantic, "TEXCOORD0"), ROWS)

    def test_an_input_may_read_a_column_of_another_name(self):
        mesh = self.write("m.csv", RENDERDOC.replace("POSITION", "in.var.P"))
        more = "-b", "ATTRIBUTE0=mesh:in.var.P", "-b", "v1=mesh:texcoord0"
        self.assertEqual(self.corners(mesh, "ATTRIBUTE0", "ATTRIBUTE1", more=more), ROWS)
        self.mesh_refused("the mesh has no NORMAL for POSITION0; it has in.var.P, TEXCOORD", mesh,
                          "-b", "POSITION=mesh:NORMAL")

    def test_what_has_no_partner_is_a_warning(self):
        mesh = self.write("m.csv", RENDERDOC)
        self.corners(mesh, "POSITION", warning="the shader has no input TEXCOORD")
        drawn = self.corners(mesh, "POSITION", "TEXCOORD0", "COLOR", warning="mesh has no COLOR0")
        self.assertEqual(drawn[0][8:], [0, 0, 0, 0])
        drawn = self.corners(mesh, "POSITION", "TEXCOORD0", "COLOR", more=("-b", "COLOR=1,2,3,4"))
        self.assertEqual(drawn[0][8:], [1, 2, 3, 4])

    def test_a_vertex_is_explained_by_its_index(self):
        shader = self.write("v.asm", vertex_shader("POSITION", "TEXCOORD0"))
        done = self.weft("explain", shader, "--vertices", self.write("m.csv", RENDERDOC),
                         "--vertex", "3")
        self.assertIn("1000.125", done.out)

    def test_a_repeated_heading_is_a_warning(self):
        mesh = self.write("m.csv", "POSITION.x,POSITION.y,POSITION.x\n" + "1,2,3\n" * 3)
        drawn = self.corners(mesh, "POSITION", warning="m.csv: warning: two headings name the same")
        self.assertEqual(drawn[0], [1, 2, 0, 1])
