"""`plcmc check`: bounds, options, outputs and refusals."""
import json
import shutil
import subprocess
from xml.etree import ElementTree

from support import COUNTER, MODELS, PLCMC, TANKS, ProgramTest, Word, result_of, verdicts

TOGGLE = """PROGRAM Toggle
VAR_OUTPUT lamp : BOOL; END_VAR
  lamp := NOT lamp;
END_PROGRAM
"""


class Bounds(ProgramTest):
    def bounds(self, *words: Word, status: int = 0) -> list[str]:
        results = self.check(*words, status=status)["results"]
        return [one["bound"] for one in results if one["property"] == "no_fault"]

    def test_each_way_to_give_a_bound(self) -> None:
        self.assertEqual(self.bounds(TANKS), ["20ms"])
        self.assertEqual(self.bounds(TANKS, "--bound", "T#12.5ms"), ["12.5ms"])
        self.assertEqual(self.bounds(TANKS, "--cycles", "5,1..2,2", status=1), ["10ms", "20ms", "50ms"])
        toggle = self.write("toggle.st", TOGGLE)
        self.assertEqual(self.bounds(toggle), ["unbounded"])
        self.assertEqual(self.bounds(toggle, "--scan", "7ms", "--cycles=3"), ["21ms"])

    def test_a_range_gives_the_verdicts_of_separate_runs(self) -> None:
        together = self.check(TANKS, "--cycles", "1..4", status=1)["results"]
        apart = [
            one for n in range(1, 5) for one in self.check(TANKS, "--cycles", n, status=n // 3)["results"]
        ]
        self.assertEqual(
            *(
                [(one["bound"], one["property"], one["verdict"]) for one in results]
                for results in (together, apart)
            )
        )

    def test_a_fixpoint_is_a_proof_for_all_time(self) -> None:
        result = self.check(self.write("toggle.st", TOGGLE), "--cycles", 100, "--always", "lamp OR NOT lamp")
        self.assertTrue(result_of(result, "always1")["for_all_time"])


class Options(ProgramTest):
    def test_properties_from_the_command_line(self) -> None:
        result = self.check(
            "--always",
            "-level1 <= 0",
            "--always",
            "level1 = 20",
            TANKS,
            "--reach",
            "level1 > 99",
            "--after-scan",
            "T1.pumpSwitch <= 1",
            status=1,
        )
        self.assertEqual(
            verdicts(result),
            {
                "in_range": "holds",
                "not_low": "holds",
                "always1": "holds",
                "always2": "violated",
                "reach1": "unreached",
                "after_scan1": "holds",
                "no_fault": "holds",
            },
        )

    def test_property_selects_and_keeps_no_fault(self) -> None:
        result = self.check(MODELS / "ptp/system.toml", "--cycles", 5, "--property", "Conserved")
        self.assertEqual(verdicts(result), {"conserved": "holds", "no_fault": "holds"})

    def test_engines_and_reductions_agree(self) -> None:
        expected = verdicts(self.check(TANKS, "--cycles", 3, status=1))
        for options in (["--engine", "interpreter"], ["--por", "none"], ["--threads", "1", "--threads", "3"]):
            self.assertEqual(verdicts(self.check(TANKS, "--cycles", 3, *options, status=1)), expected)

    def test_stop_at_first_ends_an_endless_search(self) -> None:
        result = self.check(
            self.write("count.st", COUNTER.replace("20000", "5")), "--stop-at-first", status=1
        )
        self.assertEqual((verdicts(result)["early"], verdicts(result)["far"]), ("violated", "unknown"))

    def test_loop_limit_and_overflow_make_faults(self) -> None:
        code = self.write(
            "sum.st",
            "PROGRAM Sum VAR_OUTPUT s : SINT; END_VAR VAR i : INT; END_VAR\n"
            "s := 0; FOR i := 1 TO 200 DO s := s + 1; END_FOR; END_PROGRAM\n",
        )
        self.assertEqual(verdicts(self.check(code)), {"no_fault": "holds"})
        for options in (["--loop-limit", "100"], ["--check", "overflow"]):
            self.assertEqual(verdicts(self.check(code, *options, status=1)), {"no_fault": "violated"})


class Outputs(ProgramTest):
    def test_json_is_alone_on_standard_output(self) -> None:
        done = self.plcmc("check", TANKS, "--json", "--stats", "--trace", "trace.json")
        self.assertLessEqual(
            {"states", "transitions", "solver_calls", "seconds"}, set(json.loads(done.stdout)["stats"])
        )
        self.assertIn("no counterexample", done.stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_violation_writes_every_file(self) -> None:
        done = self.plcmc(
            "check",
            TANKS,
            "--cycles",
            3,
            "--trace",
            "t.json",
            "--vcd",
            "t.vcd",
            "--junit",
            "t.xml",
            "--report",
            "t.html",
            status=1,
        )
        self.assertIn("violated", done.stdout)
        self.assertNotIn("\x1b", done.stdout + done.stderr)
        self.assertIn("in_range", self.read("t.json"))
        self.assertIn("$enddefinitions", self.read("t.vcd"))
        self.assertEqual(len(ElementTree.fromstring(self.read("t.xml")).findall(".//failure")), 2)
        self.assertIn("</html>", self.read("t.html"))

    def test_outputs_never_replace_inputs(self) -> None:
        shutil.copytree(TANKS.parent, self.folder, dirs_exist_ok=True)
        (self.folder / "alias").symlink_to("tanks.st")
        for option, name in (
            ("--trace", "tanks.st"),
            ("--report", "./system.toml"),
            ("--checkpoint", "alias"),
        ):
            self.assert_refused(["check", "system.toml", option, name], "an input")
        self.assert_refused(["check", "system.toml", "--vcd", "x", "--junit", "./x"], "two outputs")
        self.assert_refused(["check", "system.toml", "--junit", "no/x.xml"], "no/x.xml")
        self.assertEqual(self.read("tanks.st"), (TANKS.parent / "tanks.st").read_text())

    def test_a_full_disk_is_an_error(self) -> None:
        with open("/dev/full", "w") as full:
            done = subprocess.run([PLCMC, "check", TANKS], stdout=full, stderr=subprocess.PIPE, text=True)
        self.assertEqual(done.returncode, 2)
        self.assertIn("standard output", done.stderr)


class Refusals(ProgramTest):
    def test_bad_options_say_what_is_wrong(self) -> None:
        for options, text in [
            ("--cycels 3", "did you mean '--cycles'"),
            ("--cycles", "--cycles needs a value"),
            ("--cycles -1", "whole number"),
            ("--cycles 5..2", "backwards"),
            ("--cycles 1..999999999999", "at most"),
            ("--cycles 99999999999999999", "too long"),
            ("--bound 250", "unit"),
            ("--cycles 3 --unbounded", "only one"),
            ("--por some", "full|none"),
            ("--threads 0", "1 or more"),
            ("--memory-limit lots", "4G"),
            ("--time-limit 0", "above zero"),
            ("--check all", "overflow"),
            ("--property in_rnage", "did you mean 'in_range'"),
            ("--set plc.T1.wect=0ms", "wcet"),
            ("--resume missing", "missing"),
        ]:
            with self.subTest(options):
                self.assert_refused(["check", TANKS, "--json", *options.split()], text)

    def test_bad_commands_and_files(self) -> None:
        self.assert_refused(["chekc", TANKS], "did you mean 'check'")
        self.assert_refused(["check"], "MODEL")
        self.assert_refused(["check", "missing.toml"], "missing.toml")
        self.assert_refused(
            ["check", self.write("bad.st", TOGGLE.replace("NOT lamp", "NOT lmap"))],
            "bad.st:3:15",
            "lamp := NOT lmap;",
        )
