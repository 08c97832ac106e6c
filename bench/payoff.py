"""Measures a solver alone against grcfind followed by that solver, and against `grcfind solve`, on a seeded sample.

Results are kept in the output folder, so an interrupted run resumes. The solver's runs on the original models are
kept apart, and serve again after grcfind has changed: delete the .jsonl files alone.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import statistics
import subprocess
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import asdict
from pathlib import Path
from typing import Any

import runs
from runs import Run

CLEAR = 2.0  # the factor that makes a gain or a loss clear
SMALL_GAP = 0.001  # is added to both gaps, as one second is to both times
OTHER_SEEDS = (1, 2)


def is_clear(factor: float) -> bool:
    return not 1 / CLEAR < factor < CLEAR


def confirmed(first: float, factor_with: Callable[[int], float]) -> float:
    """Repeats a clear case with other solver seeds and returns the median, since one run can be luck."""
    return statistics.median([first, *map(factor_with, OTHER_SEEDS)]) if is_clear(first) else first


def advantage(alone: Run, after: Run, spent: float) -> float:
    """Returns the factor by which grcfind improves the time or, where that is not clear, the final gap."""
    in_time = (alone.seconds + 1) / (spent + after.seconds + 1)
    if is_clear(in_time) or (alone.solved and after.solved):
        return in_time
    return (alone.gap + SMALL_GAP) / (after.gap + SMALL_GAP)


def baseline(args: argparse.Namespace, path: Path, seed: int) -> Run:
    stored = args.out / f"{path.stem}.{args.solver}.{args.seconds:g}s.{seed}.json"
    if not stored.exists():
        stored.write_text(json.dumps(asdict(runs.solve(args.solver, path, args.seconds, seed))))
    return Run(**json.loads(stored.read_text()))


def in_format_for(args: argparse.Namespace, path: Path) -> Path:
    suffix = ".lp" if args.solver == "gurobi" else ".nl"
    if path.suffix == suffix:
        return path
    converted: Path = args.out / f"{path.stem}{suffix}"
    subprocess.run([args.bin, "convert", path, converted], capture_output=True, check=True)
    return converted


def in_front(args: argparse.Namespace, path: Path, original: Path) -> tuple[int, float, Callable[[int], Run]]:
    stronger = args.out / f"{path.stem}.stronger{original.suffix}"
    analysis, spent = runs.analyze(args.bin, path, args.seconds, "-o", str(stronger))
    rows = sum(c["kept"] for c in analysis["constraints"])
    return rows, spent, lambda seed: runs.solve(args.solver, stronger, args.seconds - spent, seed)


def own_search(args: argparse.Namespace, path: Path, _: Path) -> tuple[int, float, Callable[[int], Run]]:
    run = runs.search(args.bin, path, args.seconds)
    return 0, 0, lambda _: run


# An arm returns the rows that it wrote, the time that this took, and the search that follows for a solver's seed.
ARMS = {"front": in_front, "solve": own_search}


def measure(args: argparse.Namespace, arm: str, path: Path) -> dict[str, Any]:
    original = in_format_for(args, path)
    alone = baseline(args, original, 0)
    rows, spent, search = ARMS[arm](args, path, original)
    after = search(0)
    factor = advantage(alone, after, spent)
    if args.confirm:
        factor = confirmed(factor, lambda seed: advantage(baseline(args, original, seed), search(seed), spent))
    return {
        "model": path.stem,
        "rows": rows,
        "spent": spent,
        "alone": asdict(alone),
        "after": asdict(after),
        "advantage": factor,
    }


def draw(args: argparse.Namespace) -> list[Path]:
    paths = runs.models_in(args.folder)
    random.Random(args.seed).shuffle(paths)
    return paths[args.skip : args.skip + args.sample]


def collect(args: argparse.Namespace, arm: str, paths: list[Path]) -> list[dict[str, Any]]:
    log = args.out / f"{arm}.{args.solver}.{args.seconds:g}s.jsonl"
    done = {r["model"]: r for r in map(json.loads, log.read_text().splitlines())} if log.exists() else {}
    with ProcessPoolExecutor(args.jobs) as pool, log.open("a") as lines:
        jobs = {pool.submit(measure, args, arm, path): path for path in paths if path.stem not in done}
        for job in as_completed(jobs):
            if error := job.exception():
                print(f"{jobs[job].stem}: left out: {error}", flush=True)
                continue
            done[jobs[job].stem] = job.result()
            print(json.dumps(job.result()), file=lines, flush=True)
    return [done[path.stem] for path in paths if path.stem in done]


def summarise(results: list[dict[str, Any]]) -> None:
    print("| model | rows | alone | gap | analyze | then the search | gap | factor |\n|---|" + "--:|" * 7)
    clear = [r for r in results if is_clear(r["advantage"])]
    for r in sorted(clear, key=lambda r: -r["advantage"]):
        alone, after = Run(**r["alone"]), Run(**r["after"])
        print(
            f"| {r['model']} | {r['rows']} | {alone.seconds:.1f} s | {alone.gap:.1%} | {r['spent']:.2f} s "
            f"| {after.seconds:.1f} s | {after.gap:.1%} | {r['advantage']:.2f} |"
        )
    gains = sum(r["advantage"] > 1 for r in clear)
    print(f"\n{len(results)} models, {sum(r['rows'] > 0 for r in results)} with rows added")
    print(f"clear gains {gains}, clear losses {len(clear) - gains}")
    print(
        "solved: {} alone, {} with grcfind".format(*(sum(r[k]["solved"] for r in results) for k in ("alone", "after")))
    )
    speed_ups = [(r["alone"]["seconds"] + 1) / (r["spent"] + r["after"]["seconds"] + 1) for r in results]
    print(f"speed-up, geometric mean with one second added to each: {statistics.geometric_mean(speed_ups):.2f}")
    clock_tick = 0.01  # SCIP's CPU clock has no finer step
    roots = [(r["spent"], r["alone"]["root_seconds"]) for r in results if r["spent"] > 0]
    if roots := [(ours, theirs) for ours, theirs in roots if not math.isnan(theirs)]:
        ratio = statistics.geometric_mean(max(ours, clock_tick) / max(theirs, clock_tick) for ours, theirs in roots)
        print(f"analyze against the solver's root node, geometric mean: {ratio:.2f}")


def plot(results: dict[str, list[dict[str, Any]]], solver: str, seconds: float, path: Path) -> None:
    """Draws the number of models that are solved within each time."""
    from matplotlib.figure import Figure

    name = {"scip": "SCIP", "gurobi": "Gurobi"}[solver]
    labels = {"front": f"grcfind analyze, then {name}", "solve": "grcfind solve"}
    first = next(iter(results.values()))
    times = {f"{name} alone": [r["alone"]["seconds"] for r in first if r["alone"]["solved"]]}
    for arm, measured in results.items():
        times[labels[arm]] = [r["spent"] + r["after"]["seconds"] for r in measured if r["after"]["solved"]]
    figure = Figure(figsize=(6, 3.5), layout="constrained")
    axes = figure.subplots()
    for label, values in times.items():
        counts = range(len(values) + 1)
        axes.step([0, *sorted(values), seconds], [*counts, len(values)], where="post", label=label)
    axes.set(xscale="log", xlim=(0.05, seconds), ylim=(0, None), xlabel="seconds on one core")
    axes.set_ylabel(f"models solved, of {len(first)}")
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bin", default="grcfind")
    parser.add_argument("--out", type=Path, default=Path("build/payoff"))
    parser.add_argument("--solver", choices=runs.SOLVERS, default="scip")
    parser.add_argument("--arms", nargs="+", choices=ARMS, default=list(ARMS))
    parser.add_argument("--sample", type=int, default=120, help="how many models to draw")
    parser.add_argument("--skip", type=int, default=0, help="how many to pass over first, such as those of the tuning")
    parser.add_argument("--seed", type=int, default=1, help="of the draw")
    parser.add_argument("--seconds", type=float, default=10, help="for the solver alone, and for each arm as a whole")
    parser.add_argument("--confirm", action="store_true", help="repeat each clear case with two more solver seeds")
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    results = {arm: collect(args, arm, draw(args)) for arm in args.arms}
    if not all(results.values()):
        raise SystemExit(f"{args.folder}: no model could be measured")
    for arm, measured in results.items():
        print(f"\n## {arm}\n")
        summarise(measured)
    plot(results, args.solver, args.seconds, args.out / "solved.png")


if __name__ == "__main__":
    main()
