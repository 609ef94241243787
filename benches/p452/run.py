"""Times P.452 over 3-arcsecond tiles with the default climates, as ratios within this run.

region    1.1 million pairs on a twelfth as many paths, beside DuckDB in free space
distinct  as many pairs with no two paths alike, beside an earlier offaxis (--baseline)
national  the national job and a tenth of it, and how much of the tiles each reads (needs strace)
"""

import argparse
import resource
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import duckdb
import jobs
import pyarrow.parquet as pq

SAME_GAIN_DB = 0.1


@dataclass(order=True)
class Timing:
    wall_s: float
    processor_s: float


def processor_s() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def bytes_read() -> int:
    """By this process, and by all that it has waited for."""
    return int(Path("/proc/self/io").read_text().split()[1])


def timed(work: Callable[[], object]) -> Timing:
    started_s, used_s = time.perf_counter(), processor_s()
    work()
    return Timing(time.perf_counter() - started_s, processor_s() - used_s)


def ratio(what: str, a: Timing, b: Timing) -> None:
    print(
        f"{what}: {a.wall_s / b.wall_s:.2f} ({a.wall_s:.2f} s / {b.wall_s:.2f} s); in processor time"
        f" {a.processor_s / b.processor_s:.2f} ({a.processor_s:.2f} s / {b.processor_s:.2f} s)",
        flush=True,
    )


@dataclass
class Bench:
    work: Path
    binary: Path
    baseline: Path | None
    scale: float
    rounds: int

    def command(self, binary: Path, job: str, tiles: str, output: str) -> list[str | Path]:
        return [
            *(binary, "run", "--propagation", "p452", "--terrain", self.work / tiles),
            *("--earth-stations", self.work / job / "earth_stations.parquet"),
            *("--fixed-stations", self.work / job / "fixed_stations.parquet"),
            *("-o", self.work / f"{output}.parquet"),
        ]

    def offaxis(self, command: list[str | Path]) -> Timing:
        return timed(lambda: subprocess.run(command, check=True, capture_output=True))

    def describe(self, job: str, timing: Timing) -> None:
        pairs = pq.read_metadata(self.work / "ours.parquet").num_rows
        each_us = 1e6 * timing.processor_s / pairs
        print(f"{job}: {pairs:,} pairs, {each_us:.1f} processor-µs each", flush=True)

    def beside_baseline(self, job: str, ours: Timing) -> None:
        if self.baseline is None:
            return
        baseline = self.offaxis(self.command(self.baseline, job, "tiles", "baseline"))
        ratio(f"{job} / baseline", ours, baseline)
        files = [str(self.work / f"{name}.parquet") for name in ("ours", "baseline")]
        # Troposcatter depends on the gains, so a corrected gain moves the loss too.
        [(lone, regained, worst_db)] = duckdb.execute(
            """SELECT count(*) - count(miss), count_if(gain > ?), max(miss) FILTER (gain <= ?) FROM (
                SELECT abs(a.path_loss_db - b.path_loss_db) AS miss,
                    abs(a.discrimination_db - b.discrimination_db) AS gain
                FROM read_parquet(?) a FULL JOIN read_parquet(?) b USING (tx_id, rx_id))""",
            [SAME_GAIN_DB, SAME_GAIN_DB, *files],
        ).fetchall()
        print(
            f"{lone} pairs in only one, and {regained} with other gains;"
            f" the losses of the rest differ by at most {worst_db:.4f} dB"
        )

    def region(self) -> None:
        job = self.work / "region"
        jobs.write_region(job, self.scale, shared=True)
        paths = {name: job / f"{name}_stations.parquet" for name in ("earth", "fixed")}
        paths["output"] = self.work / "duckdb.parquet"
        quoted = {name: str(path).replace("'", "''") for name, path in paths.items()}
        script = (jobs.NATIONAL / "peer.sql").read_text().format(keep="true", **quoted)
        command = self.command(self.binary, "region", "tiles", "ours")
        rounds = [
            (self.offaxis(command), timed(lambda: duckdb.connect().execute(script).close()))
            for _ in range(self.rounds)
        ]
        # The best of each, since a shared machine only ever adds time.
        ours, peer = map(min, zip(*rounds, strict=True))
        self.describe("region", ours)
        ratio("region / DuckDB in free space", ours, peer)
        self.beside_baseline("region", ours)

    def distinct(self) -> None:
        jobs.write_region(self.work / "distinct", self.scale, shared=False)
        ours = self.offaxis(self.command(self.binary, "distinct", "tiles", "ours"))
        self.describe("distinct", ours)
        self.beside_baseline("distinct", ours)

    def national(self) -> None:
        jobs.write_tiles(self.work / "country", jobs.COUNTRY)
        log = self.work / "opened.txt"
        tracer: list[str | Path] = ["strace", "-f", "--seccomp-bpf", "-e", "openat", "-o", log]
        timings = []
        for job, earth in (("tenth", 400), ("national", 4000)):
            jobs.write_national(self.work / job, round(earth * self.scale), 400_000)
            before = bytes_read()
            timings.append(self.offaxis(tracer + self.command(self.binary, job, "country", "ours")))
            read = bytes_read() - before
            self.describe(job, timings[-1])
            opened = Counter(text for text in log.read_text().split('"') if text.endswith(".hgt"))
            # Every tile is opened once for the result's digest, whose samples count among the bytes.
            sizes = [Path(tile).stat().st_size for tile, count in opened.items() if count > 1]
            print(f"{len(sizes)} tiles in use; {read / sum(sizes):.2f} times their bytes were read")
        ratio("national / tenth", timings[1], timings[0])


def main() -> None:
    parts = ["region", "distinct", "national"]
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=formatter)
    parser.add_argument("--only", choices=parts, action="append")
    release = Path(__file__).parent / "../../target/release/offaxis"
    parser.add_argument("--binary", type=Path, default=release)
    parser.add_argument("--baseline", type=Path, help="an earlier offaxis, to compare with")
    parser.add_argument("--scale", type=float, default=1, help="times the pairs")
    parser.add_argument("--rounds", type=int, default=5, help="of the short runs")
    parser.add_argument("--work", type=Path, help="where to write, with 2 GB free at full scale")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=args.work) as work:
        jobs.write_tiles(Path(work) / "tiles", jobs.REGION)
        baseline = args.baseline and args.baseline.resolve()
        bench = Bench(Path(work), args.binary.resolve(), baseline, args.scale, args.rounds)
        for part in args.only or parts:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
