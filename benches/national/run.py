"""Times the national job beside its peers, and prints each target as a ratio within this run."""

import argparse
import mmap
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

import duckdb
import pyarrow.parquet as pq
from agreement import check
from generate import KINDS, generate

HERE = Path(__file__).parent
THRESHOLD_DB = 20
REPEATS = 3


@dataclass
class Timing:
    output: Path
    wall_s: list[float] = field(default_factory=list)
    busy_cores: list[float] = field(default_factory=list)
    peak_mb: float = 0

    @property
    def seconds(self) -> float:
        """The best round, since a shared machine only ever adds time."""
        return min(self.wall_s)

    def repeat(self, *arguments: object) -> None:
        """Back to back, because a virtual machine can be slow to hand over memory after a pause."""
        for _ in range(REPEATS):
            self.command(*arguments)

    def command(self, *arguments: object) -> None:
        # A process of its own does the measuring, since a child's peak memory starts at its parent's.
        report = self.output.with_suffix(".time")
        started = self.start()
        subprocess.run(
            ["time", "-f", "%U %S %M", "-o", report, *map(str, arguments)],
            check=True,
            capture_output=True,
        )
        self.wall_s.append(time.perf_counter() - started)
        user_s, system_s, peak_kb = map(float, report.read_text().split())
        self.busy_cores.append((user_s + system_s) / self.wall_s[-1])
        self.peak_mb = max(self.peak_mb, peak_kb * 1.024 / 1000)

    def duckdb(self, job: Path, keep: str) -> None:
        """Timed inside Python, so that starting the interpreter is not counted against it."""
        paths = {
            "earth": job / "earth_stations.parquet",
            "fixed": job / "fixed_stations.parquet",
            "output": self.output,
        }
        quoted = {name: str(path).replace("'", "''") for name, path in paths.items()}
        script = (HERE / "peer.sql").read_text().format(keep=keep, **quoted)
        with duckdb.connect() as connection:
            started = self.start()
            connection.execute(script)
            self.wall_s.append(time.perf_counter() - started)

    def bare_write(self, size: int) -> None:
        """Only puts as many bytes on the disk."""
        block = mmap.mmap(-1, 4 << 20)
        block.write(os.urandom(len(block)))
        started = self.start()
        file = os.open(self.output, os.O_WRONLY | os.O_CREAT | getattr(os, "O_DIRECT", 0))
        for _ in range(size // len(block)):
            os.write(file, block)
        os.fsync(file)
        os.close(file)
        self.wall_s.append(time.perf_counter() - started)

    def start(self) -> float:
        """Nobody pays for deleting or syncing an earlier file."""
        self.output.unlink(missing_ok=True)
        os.sync()
        return time.perf_counter()


class Bench:
    def __init__(self, work: Path, binary: Path, baseline: Path | None, rounds: int) -> None:
        self.work, self.binary, self.baseline, self.rounds = work, binary, baseline, rounds
        self.timings: dict[str, Timing] = {}

    def __getitem__(self, name: str) -> Timing:
        return self.timings.setdefault(name, Timing(self.work / f"{name}.parquet"))

    def tables(self, job: str) -> list[Path]:
        return [self.work / job / f"{table}_stations.parquet" for table in ("earth", "fixed")]

    def ours(self, name: str, job: str, *flags: object, binary: Path | None = None) -> None:
        earth, fixed = self.tables(job)
        inputs = ["--earth-stations", earth, "--fixed-stations", fixed]
        if (patterns := self.work / job / "patterns").exists():
            inputs += ["--patterns", patterns]
        self[name].repeat(binary or self.binary, "run", *inputs, "-o", self[name].output, *flags)

    def ratio(self, what: str, slower: str, faster: str, target: str) -> None:
        a, b = self[slower].seconds, self[faster].seconds
        print(f"{what:<44}{a / b:6.2f}  ({a:.2f} s / {b:.2f} s; target {target})", flush=True)

    def describe(self, name: str) -> None:
        timing = self[name]
        rows, size = pq.read_metadata(timing.output).num_rows, timing.output.stat().st_size
        print(
            f"{name:<12}{rows:>12,} pairs {size / rows:6.1f} B/row {timing.seconds:6.2f} s"
            f" {timing.busy_cores[timing.wall_s.index(timing.seconds)]:5.2f} cores busy {timing.peak_mb:5.0f} MB",
            flush=True,
        )

    def peers(self) -> None:
        job = self.work / "fixed"
        for _ in range(self.rounds):
            self["duckdb"].duckdb(job, "true")
            self["duckdb-20"].duckdb(job, f"level >= {THRESHOLD_DB} OR near_field")
            self.ours("full", "fixed")
            self.ours("full-20", "fixed", "--min-i-over-n-db", THRESHOLD_DB)
            if self.baseline:
                self.ours("baseline", "fixed", binary=self.baseline)
        self.describe("full")
        self.describe("full-20")
        self.ratio("DuckDB / ours, every pair", "duckdb", "full", "8")
        self.ratio(f"DuckDB / ours, I/N ≥ {THRESHOLD_DB} dB", "duckdb-20", "full-20", "16")
        if self.baseline:
            self.describe("baseline")
            self.ratio("ours / baseline, every pair", "full", "baseline", "1 at most")
        sizes = [self[name].output.stat().st_size for name in ("full", "duckdb")]
        print(f"{'our file / DuckDB file':<44}{sizes[0] / sizes[1]:6.2f}  (target 1.15 at most)")
        for ours, theirs in (("full", "duckdb"), ("full-20", "duckdb-20")):
            print(f"{theirs}: {check(self[ours].output, self[theirs].output)}", flush=True)
        self["numpy"].command(
            sys.executable, HERE / "numpy_peer.py", *self.tables("fixed"), self["numpy"].output
        )
        self.ratio("numpy / ours, every pair", "numpy", "full", "none")
        print(f"numpy: {check(self['full'].output, self['numpy'].output)}", flush=True)

    def variants(self) -> None:
        for kind in KINDS[1:]:
            generate(self.work / kind, kind=kind)
        for _ in range(self.rounds):
            for kind in KINDS:
                self.ours(kind, kind)
            for threads in (1, 2):
                self.ours(f"threads-{threads}", "fixed", "--threads", threads)
            for codec in ("none", "zstd"):
                self.ours(codec, "fixed", "--compression", codec)
            self["sqlite"].repeat(
                self.binary, "run", self.work / "fixed/filings.db", "-o", self["sqlite"].output
            )
            self["disk"].bare_write(self["fixed"].output.stat().st_size)
        self.ratio("one thread / two", "threads-1", "threads-2", "1.8")
        self.ratio("SQLite / Parquet", "sqlite", "fixed", "1.5 at most")
        for kind in KINDS[1:]:
            most = 1.5 if kind == "measured" else 2
            self.ratio(f"{kind} / fixed", kind, "fixed", f"{most} at most")
        self.ratio("ours / writing the bytes alone", "fixed", "disk", "none")
        for name in ("none", "fixed", "zstd"):
            self.describe(name)

    def scale(self) -> None:
        generate(self.work / "tenfold", earth=40_000)
        generate(self.work / "one-city", earth=400, fixed=80_000, towns=1)
        generate(self.work / "one-dish", earth=1, fixed=1_000_000, towns=1)
        for _ in range(self.rounds):
            self.ours("national", "fixed")
            for name in ("tenfold", "one-city", "one-dish"):
                self.ours(name, name)
        for name in ("national", "tenfold", "one-city", "one-dish"):
            self.describe(name)
        self.ratio("ten times the pairs / national", "tenfold", "national", "10 at most")

    def memory(self) -> None:
        """From the difference of two jobs, so that the buffers of a run do not count."""
        counts = {"million": 1_000_000, "three-million": 3_000_000}
        for name, count in counts.items():
            generate(self.work / name, earth=1000, fixed=count)
            self.ours(name, name)
            self.describe(name)
        more_mb = self["three-million"].peak_mb - self["million"].peak_mb
        each = more_mb * 1e6 / (counts["three-million"] - counts["million"])
        print(f"{'bytes of memory for each station':<44}{each:6.0f}  (target 300 at most)")


def main() -> None:
    parts = ["peers", "variants", "scale", "memory"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--binary", type=Path, default=HERE / "../../target/release/offaxis")
    parser.add_argument("--baseline", type=Path, help="an earlier offaxis, to compare with")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--work", type=Path, help="where to write, with 25 GB free")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=args.work) as work:
        generate(Path(work) / "fixed", sqlite=True)
        baseline = args.baseline and args.baseline.resolve()
        for part in args.only or parts:
            getattr(Bench(Path(work), args.binary.resolve(), baseline, args.rounds), part)()


if __name__ == "__main__":
    main()
