"""Measures `grcfind solve` without and with discovery, and SCIP on the original models, on one thread each.

With no folder, it prints the counterpart of Ruiz and Grossmann's Table 10 for their seven examples. With --folder, it
compares one thread with two.
"""

from __future__ import annotations

import argparse
import random
import statistics
import subprocess
import tempfile
from pathlib import Path

import runs
from runs import Run

EXAMPLES = Path(__file__).resolve().parent.parent / "testdata"
LAST_EXAMPLE_GAP = 0.01


def scip(binary: str, path: Path, seconds: float, gap: float) -> Run:
    if path.suffix == ".nl":
        return runs.solve("scip", path, seconds, gap=gap)
    with tempfile.TemporaryDirectory() as folder:
        converted = Path(folder, "model.nl")
        subprocess.run([binary, "convert", path, converted], capture_output=True, check=True)
        return runs.solve("scip", converted, seconds, gap=gap)


def number(value: float | None) -> str:
    return "none" if value is None else f"{value:,.6g}"


def cells(run: Run) -> str:
    open_gap = "" if run.solved else f" (gap {run.gap:.1%})"
    return f"{number(run.root_bound)} | {run.nodes:,} | {run.seconds:.2f}{open_gap}"


def root_gap_closed(plain: Run, strong: Run) -> float | None:
    """Returns None where the root has no gap even without discovery."""
    if plain.root_bound is None or strong.root_bound is None or strong.value is None or plain.nodes == 1:
        return None
    return (strong.root_bound - plain.root_bound) / (strong.value - plain.root_bound)


def table(binary: str, seconds: float) -> None:
    paths = [path for path in sorted(EXAMPLES.glob("ex*.json")) if not path.stem.endswith(".by-hand")]
    kinds = ("`--no-grc`", "discovery", "SCIP")
    print("| example | best | " + " | ".join(f"{kind}: root bound | nodes | seconds" for kind in kinds) + " |")
    print("|---|" + "--:|" * 10)
    plain, strong, peer = [], [], []
    for index, path in enumerate(paths, 1):
        gap = LAST_EXAMPLE_GAP if index == len(paths) else runs.GAP
        plain.append(runs.search(binary, path, seconds, gap, "--no-grc"))
        strong.append(runs.search(binary, path, seconds, gap))
        peer.append(scip(binary, path, seconds, gap))
        columns = " | ".join(cells(kind[-1]) for kind in (plain, strong, peer))
        print(f"| {index} | {number(strong[-1].value)} | {columns} |", flush=True)
    before, after = (sum(run.nodes for run in kind) for kind in (plain, strong))
    print(f"\nNodes: {before:,} without discovery and {after:,} with it, {1 - after / before:.1%} fewer.")
    if shares := [share for pair in zip(plain, strong, strict=True) if (share := root_gap_closed(*pair)) is not None]:
        print(f"Root gap closed: {statistics.mean(shares):.0%}, over the {len(shares)} examples that have one.")
    ours, theirs = (sum(run.seconds for run in kind[:-1]) for kind in (strong, peer))
    print(f"All but the last example: {ours:.1f} s with discovery, and {theirs:.1f} s for SCIP.")


def speed_up(binary: str, paths: list[Path], seconds: float, shortest: float) -> None:
    """Compares the elapsed times for the whole tree, or for the nodes that one thread reaches, on two idle cores."""
    ratios = []
    for path in paths:
        one = runs.grcfind(binary, "solve", path, seconds)[0]
        if one["seconds"] >= shortest:
            limit = [] if one["status"] == "optimal" else ["--node-limit", str(one["nodes"])]
            two = runs.grcfind(binary, "solve", path, 10 * seconds, "--threads", "2", *limit)[0]
            ratios.append(one["seconds"] / two["seconds"])
            for threads, run in enumerate((one, two), 1):
                outcome = f"{run['nodes']} nodes in {run['seconds']:.1f} s, {run['status']}"
                print(f"{path.stem} on {threads}: {outcome}", flush=True)
    if ratios:
        print(f"Speed-up: {statistics.geometric_mean(ratios):.2f}, the geometric mean over {len(ratios)} models.")
    else:
        print(f"No tree took {shortest:g} s or more.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", default="grcfind")
    parser.add_argument("--seconds", type=float, default=60, help="the time limit of each run")
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--sample", type=int, help="use a seeded sample of this many of the folder's models")
    parser.add_argument("--shortest", type=float, default=10, help="the least time of a model in the speed-up")
    args = parser.parse_args()
    if args.folder is None:
        if args.sample:
            parser.error("--sample needs --folder")
        table(args.bin, args.seconds)
        return
    paths = runs.models_in(args.folder)
    if args.sample:
        paths = sorted(random.Random(0).sample(paths, min(args.sample, len(paths))))
    speed_up(args.bin, paths, args.seconds, args.shortest)


if __name__ == "__main__":
    main()
