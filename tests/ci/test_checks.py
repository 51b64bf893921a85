"""CI's own checks fail when they should."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def check_layout(files):
    with tempfile.TemporaryDirectory() as folder:
        for name, code in files.items():
            path = Path(folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(code)
        return subprocess.run([sys.executable, ROOT / ".ci/layout.py", folder], capture_output=True, text=True)


class Layout(unittest.TestCase):
    def refuses(self, files, message):
        done = check_layout(files)
        self.assertEqual(done.returncode, 1)
        self.assertIn(message, done.stderr)

    def test_a_sound_tree_passes(self):
        done = check_layout(
            {
                "run/a.c": '#include "base/b.h"\n//#include "cli/c"\nvoid sw_a(void) {\n    sw_b("MPI_Init");\n}\n',
                "base/b.h": "typedef struct sw_thing sw_thing;\n",
                "base/b.c": "struct sw_thing {\n    int n;\n};\nvoid sw_b(const char *text) {\n}\n",
                "input/format/netcdf/c.c": "#include <netcdf.h>\n",
            }
        )
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_an_include_that_points_up(self):
        self.refuses({"stats/a.c": '#include "run/b.h"\n'}, "stats/a.c includes run/b.h")
        self.refuses({"input/scan/a.c": '#include "input/read/b.h"\n'}, "includes input/read/b.h")

    def test_a_file_outside_the_layout(self):
        self.refuses({"output/a.c": ""}, "output/a.c is in no folder")

    def test_a_type_defined_twice(self):
        for other in (
            "typedef enum { A } sw_t;",
            "typedef int sw_t;",
            "typedef void (*sw_t)(int);",
            "struct sw_t {\n};",
        ):
            self.refuses({"base/a.h": "typedef struct {\n    int n;\n} sw_t;\n", "run/b.h": other}, "sw_t is defined")

    def test_a_library_outside_its_place(self):
        self.refuses({"input/read/a.c": "int type = NC_FLOAT;\n"}, "NC_FLOAT")
        self.refuses({"run/plan.c": "#include <mpi.h>\n"}, "run/team.c")

    def test_a_circle(self):
        files = {f"run/{a}.c": f"void sw_{a}(void) {{\n    sw_{b}();\n}}\n" for a, b in ("ab", "bc", "ca")}
        self.refuses(files, "in a circle")


class Skips(unittest.TestCase):
    def run_suites(self, command, **environment):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "CTestTestfile.cmake").write_text(
                f'add_test(sound true)\nadd_test(real_buoys sh -c "{command}")\n'
                "set_tests_properties(real_buoys PROPERTIES SKIP_RETURN_CODE 77)\n"
            )
            return subprocess.run(
                ["bash", "-euo", "pipefail", "-c", 'source "$0"; run_tests "$1"', ROOT / "jobs/common.sh", folder],
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                env={**os.environ, "SHEARWATER_NO_SKIPS": "", **environment},
            )

    def test_a_skipped_suite_is_named_last(self):
        done = self.run_suites("exit 77")
        self.assertEqual(done.returncode, 0)
        self.assertIn("real_buoys", done.stdout.splitlines()[-1])

    def test_a_skip_fails_where_none_is_allowed(self):
        self.assertEqual(self.run_suites("exit 77", SHEARWATER_NO_SKIPS="1").returncode, 1)
        self.assertEqual(self.run_suites("exit 0", SHEARWATER_NO_SKIPS="1").returncode, 0)

    def test_a_failure_is_passed_on(self):
        self.assertNotEqual(self.run_suites("exit 1").returncode, 0)


if __name__ == "__main__":
    unittest.main()
