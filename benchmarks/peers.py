"""Builds and runs the verifiers of Spin and Rumur. Only their search is timed."""
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from measuring import Bench, BenchmarkError, require, run

# Safety only; no fairness, array bound checks or state compression; and no partial order reduction, which has
# nothing to reduce in one process.
SPIN_FLAGS = ["-O2", "-w", "-DSAFETY", "-DNOFAIR", "-DNOBOUNDCHECK", "-DNOCOMP", "-DNOREDUCE"]
RUMUR_OPTIONS = (
    "--threads 1 --deadlock-detection off --counterexample-trace off --symmetry-reduction off "
    "--scalarset-schedules off"
).split()
RUMUR_FLAGS = ["-std=c11", "-O3", "-march=native", "-fwhole-program"]
RUMUR_CAPACITY_PER_SLOT = 96  # it divides the capacity by the size of a pointer and of a state


@dataclass(frozen=True)
class Search:
    seconds: float
    peak_bytes: int
    states: int
    holds: bool


def figure(pattern: str, output: str) -> float:
    found = re.search(pattern, output)
    if not found:
        raise BenchmarkError(f"no /{pattern}/ in this output:\n{output[-2000:]}")
    return float(found[1])


def spin(bench: Bench, model: Path, defines: Sequence[str], table_bits: int, depth: int) -> Search:
    folder = bench.folder("spin")
    run(["spin", *(f"-D{define}" for define in defines), "-a", model], folder)
    run(["cc", *SPIN_FLAGS, "-o", "pan", "pan.c"], folder)
    done = run([folder / "pan", "-n", f"-w{table_bits}", f"-m{depth}"], folder, (0, 1))
    require(
        "max search depth too small" not in done.output, f"Spin needs a depth over {depth} for {model.name}"
    )
    holds = figure(r"errors: (\d+)", done.output) == 0
    require(holds != ("assertion violated" in done.output), f"Spin failed on {model.name}:\n{done.output}")
    require(not holds or "Search not completed" not in done.output, f"Spin did not finish {model.name}")
    # Its own clock leaves out the allocation of its tables, and ticks every 10 ms.
    seconds = figure(r"elapsed time ([\d.e+]+)", done.output) or done.seconds
    return Search(seconds, done.peak_bytes, int(figure(r"([\d.e+]+) states, stored", done.output)), holds)


def rumur(bench: Bench, model: Path, table_bits: int) -> Search:
    folder = bench.folder("rumur")
    capacity = RUMUR_CAPACITY_PER_SLOT << table_bits
    run(["rumur", *RUMUR_OPTIONS, "--set-capacity", capacity, "--output", "verifier.c", model], folder)
    run(["cc", *RUMUR_FLAGS, "-o", "verifier", "verifier.c", "-lpthread", "-latomic"], folder)
    done = run([folder / "verifier"], folder, (0, 1))
    states = int(figure(r"(\d+) states, \d+ rules fired", done.output))
    return Search(done.seconds, done.peak_bytes, states, "No error found" in done.output)
