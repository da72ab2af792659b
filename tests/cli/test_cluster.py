"""One search across the ranks of mpirun, on this machine's loopback."""
import json
import os

from support import MODELS, PLCMC, ROOT, TANKS, Json, ProgramTest, Word

MPIRUN = [
    "mpirun",
    "--oversubscribe",
    "--bind-to",
    "none",
    "--mca",
    "plm",
    "isolated",
    "--mca",
    "pml",
    "ob1",
    "--mca",
    "btl",
    "self,tcp",
    "--mca",
    "btl_tcp_if_include",
    "lo",
    "--mca",
    "oob_tcp_if_include",
    "lo",
    *(["--allow-run-as-root"] if os.geteuid() == 0 else []),
]


def answers(result: Json) -> list[tuple[str, str, str]]:
    return [(one["bound"], one["property"], one["verdict"]) for one in result["results"]]


class Distributed(ProgramTest):
    def check_on(self, ranks: int, *words: Word, status: int) -> Json:
        done = self.command(
            *MPIRUN, "-n", ranks, PLCMC, "check", *words, "--distributed", "--json", status=status
        )
        result: Json = json.loads(done.stdout)
        return result

    def test_verdicts_equal_those_of_one_process_and_traces_replay(self) -> None:
        noisy = ROOT / "tests/conformance/symbolic/noisy/system.toml"
        for ranks, model, cycles in (
            (2, TANKS, "1..5"),
            (3, MODELS / "rvc/system.toml", "1..3"),
            (2, noisy, "200"),
        ):
            with self.subTest(model):
                shared = self.check_on(ranks, model, "--cycles", cycles, "--trace", "trace.json", status=1)
                self.assertEqual(answers(shared), answers(self.check(model, "--cycles", cycles, status=1)))
                self.plcmc("replay", model, "trace.json")
                if model != noisy:  # which has one state a cycle, so nothing to share out
                    self.assertGreater(shared["stats"]["bytes_sent"], 0)

    def test_ranks_resume_from_their_checkpoints(self) -> None:
        self.check_on(2, TANKS, "--cycles", 2, "--checkpoint", "saved", status=0)
        resumed = self.check_on(2, TANKS, "--cycles", "1..5", "--resume", "saved", status=1)
        self.assertEqual(answers(resumed), answers(self.check(TANKS, "--cycles", "1..5", status=1)))

    def test_bad_input_ends_every_rank(self) -> None:
        for words in (["missing.toml"], [str(TANKS), "--junit", "missing/junit.xml"]):
            done = self.command(*MPIRUN, "-n", 2, PLCMC, "check", *words, "--distributed", status=2)
            self.assertRegex(done.stderr, "error: .*missing")
