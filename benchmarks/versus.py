"""The workloads that set plcmc beside Spin and Rumur."""
import functools
from dataclasses import dataclass
from pathlib import Path

import generated
import peers
from measuring import MIB, ROOT, Bench, Check, Run, best_of, require, run
from reporting import Cell, Section, Target, duration, memory

TANKS = ROOT / "benchmarks/models/tanks/tanks.pml"
# What tanks.pml asserts. The models' own properties fail at 3 cycles, which would let a search end early.
WHOLE_SEARCH = ["--always", "level1 + level2 < 30000"]
COLUMNS = ["Model", "Tool", "States", "Seconds", "Memory"]


@dataclass(frozen=True)
class OnePlcModel:
    name: str
    quick_size: int
    spin_depth: int


ONE_PLC_MODELS = [OnePlcModel("lift", 5, 800_000), OnePlcModel("sorter", 3, 1_000_000)]


def system(name: str) -> Path:
    return ROOT / "models" / name / "system.toml"


def one_plc_folder(bench: Bench, model: OnePlcModel) -> Path:
    return generated.resized(bench.folder(model.name), model.name, model.quick_size if bench.quick else None)


def row(model: str, tool: str, result: Check | peers.Search) -> list[Cell]:
    return [model, tool, result.states, result.seconds, memory(result.peak_bytes)]


@functools.cache
def spin_tanks(bench: Bench, name: str, cycles: int, in_range: bool = False) -> peers.Search:
    defines = [f"CYCLES={cycles}", *["OPEN"] * (name == "ptpc_open"), *["IN_RANGE"] * in_range]
    return peers.spin(bench, TANKS, defines, 18 if bench.quick or in_range else 24, 10_000)


def check_tanks(bench: Bench, name: str, cycles: int) -> Check:
    result = bench.check(system(name), "--cycles", cycles, *WHOLE_SEARCH, "--time-limit", "90s")
    require(result.verdicts["always1"] != "violated", f"plcmc finds {name} violated, and Spin does not")
    return result


def race_tanks(bench: Bench, section: Section, name: str, cycles: int) -> tuple[Check, peers.Search]:
    for bound in (2, 3):  # the last at which in_range holds, and the first at which it does not
        verdict = bench.check(system(name), "--cycles", bound, repeat=False).verdicts["in_range"]
        expected = "holds" if spin_tanks(bench, name, bound, in_range=True).holds else "violated"
        require(verdict == expected, f"{name}, {bound} cycles: plcmc says {verdict}, Spin says {expected}")
    ours, theirs = check_tanks(bench, name, cycles), spin_tanks(bench, name, cycles)
    require(theirs.holds and ours.decided, f"{name}, {cycles} cycles: the verdicts differ")
    section.rows += [row(f"{name}, {cycles} cycles", "Spin", theirs), row("", "plcmc", ours)]
    return ours, theirs


def tanks(bench: Bench) -> Section:
    section = Section("Two networked PLCs", COLUMNS)
    cycles, short, long = (3, 2, 3) if bench.quick else (10, 4, 10)
    ours, spin = race_tanks(bench, section, "ptpc", cycles)
    speed, share = spin.seconds / ours.seconds, ours.peak_bytes / spin.peak_bytes
    section.targets.append(
        Target(
            f"ptpc, {cycles} cycles",
            "100x Spin, in a tenth of its memory",
            f"{speed:.0f}x, in {share:.0%}",
            speed >= 100 and share <= 0.1,
        )
    )

    ours, spin = race_tanks(bench, section, "ptpc_open", short)
    speed = spin.seconds / ours.seconds
    section.targets.append(Target(f"ptpc_open, {short} cycles", "30x Spin", f"{speed:.0f}x", speed >= 30))

    ours = check_tanks(bench, "ptpc_open", long)
    section.rows.append(row(f"ptpc_open, {long} cycles", "plcmc", ours))
    measured = f"{duration(ours.seconds)} against {duration(spin.seconds)}; {memory(ours.peak_bytes)}"
    section.targets.append(
        Target(
            f"ptpc_open, {long} cycles",
            f"no longer than Spin takes for {short}; under 2 GiB",
            measured if ours.decided else f"not finished: {measured}",
            ours.decided and ours.seconds <= spin.seconds and ours.peak_bytes < 2048 * MIB,
        )
    )
    return section


def one_plc(bench: Bench) -> Section:
    section = Section("One PLC, one thread", COLUMNS)
    table_bits = 18 if bench.quick else 23
    for model in ONE_PLC_MODELS:
        folder = one_plc_folder(bench, model)
        spin = peers.spin(bench, folder / f"{model.name}.pml", [], table_bits, model.spin_depth)
        rumur = peers.rumur(bench, folder / f"{model.name}.m", table_bits)
        ours = bench.check(folder / "system.toml", "--unbounded", "--threads", 1)
        require(
            spin.holds and rumur.holds and set(ours.verdicts.values()) == {"holds"},
            f"{model.name}: the verdicts differ",
        )
        # plcmc tells the state before the first scan from an equal one after a scan.
        require(
            spin.states == rumur.states and 0 <= ours.states - spin.states <= 1,
            f"{model.name}: {spin.states} states in Spin, {rumur.states} in Rumur, {ours.states} in plcmc",
        )
        section.rows += [row(model.name, "Spin", spin), row("", "Rumur", rumur), row("", "plcmc", ours)]
        speed = min(spin.seconds, rumur.seconds) / ours.seconds
        idle = bench.check(folder / "system.toml", "--cycles", 1, "--threads", 1)
        extra = (ours.peak_bytes - idle.peak_bytes) / ours.states - ours.stats["packed_state_bytes"]
        section.targets.append(
            Target(
                f"{model.name}, one thread",
                "3x the faster peer; at most 32 bytes a state beyond the packed state",
                f"{speed:.1f}x; {extra:.0f} bytes",
                speed >= 3 and extra <= 32,
            )
        )
    return section


def run_batch(bench: Bench, name: str, rows: int) -> float:
    def once() -> Run:
        folder = bench.folder(name)
        done = run([bench.plcmc, "batch", ROOT / "models/batches" / f"{name}.toml"], folder, (0, 1))
        written = len((folder / f"{name}.jsonl").read_text().splitlines())
        require(written == rows, f"the batch {name} wrote {written} rows, not {rows}")
        return done

    return best_of(once, bench.repeat_budget).seconds


def batches(bench: Bench) -> Section:
    paper, sweep = run_batch(bench, "paper", 80), run_batch(bench, "sweep", 1000)
    cycles = 3 if bench.quick else 10
    spin = spin_tanks(bench, "ptpc", cycles).seconds
    return Section(
        "Batches",
        ["Manifest", "Rows", "Seconds"],
        [["paper.toml", 80, paper], ["sweep.toml", 1000, sweep]],
        [
            Target(
                "the paper's 80 instances, as a batch",
                f"a fifth of Spin's time for ptpc, {cycles} cycles",
                f"{duration(paper)} against {duration(spin)}",
                paper <= spin / 5,
            )
        ],
    )
