"""Measures a solver alone against grcfind followed by that solver, on a seeded sample of a folder's models.

Results are kept in the output folder, so an interrupted run resumes. The solver's runs on the original models are
kept apart, and serve again after grcfind has changed: delete results.jsonl alone.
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


def measure(args: argparse.Namespace, path: Path) -> dict[str, Any]:
    suffix = ".lp" if args.solver == "gurobi" else ".nl"
    original, stronger = path, args.out / f"{path.stem}.stronger{suffix}"
    if path.suffix != suffix:
        original = args.out / f"{path.stem}{suffix}"
        subprocess.run([args.bin, "convert", path, original], capture_output=True, check=True)
    analysis, spent = runs.analyze(args.bin, path, args.seconds, "-o", str(stronger))

    def pair(seed: int) -> tuple[Run, Run]:
        return baseline(args, original, seed), runs.solve(args.solver, stronger, args.seconds - spent, seed)

    alone, after = pair(0)
    factor = confirmed(advantage(alone, after, spent), lambda seed: advantage(*pair(seed), spent))
    return {
        "model": path.stem,
        "rows": sum(c["kept"] for c in analysis["constraints"]),
        "bound": analysis["root_bound"]["after"],
        "spent": spent,
        "alone": asdict(alone),
        "after": asdict(after),
        "advantage": factor,
    }


def draw(args: argparse.Namespace, answers: dict[str, dict[str, Any]]) -> dict[str, list[Path]]:
    """Returns the sample, and if asked the other models, apart by whether tuning has seen their class."""
    paths = runs.models_in(args.folder)
    paths = random.Random(args.seed).sample(paths, len(paths))
    sample, rest = paths[: args.sample], paths[args.sample :]
    if not args.rest:
        return {"The sample": sample}
    tuned = {runs.class_of(p.stem) for p in paths if p in sample or "payoff" in answers.get(p.stem, {})}
    return {
        "The sample": sample,
        "Held-out classes": [p for p in rest if runs.class_of(p.stem) not in tuned],
        "The other models": [p for p in rest if runs.class_of(p.stem) in tuned],
    }


def collect(args: argparse.Namespace, paths: list[Path]) -> list[dict[str, Any]]:
    log = args.out / "results.jsonl"
    done = {r["model"]: r for r in map(json.loads, log.read_text().splitlines())} if log.exists() else {}
    with ProcessPoolExecutor(args.jobs) as pool, log.open("a") as lines:
        jobs = {pool.submit(measure, args, path): path for path in paths if path.stem not in done}
        for job in as_completed(jobs):
            if error := job.exception():
                print(f"{jobs[job].stem}: left out: {error}", flush=True)
                continue
            done[jobs[job].stem] = job.result()
            print(json.dumps(job.result()), file=lines, flush=True)
    return [done[path.stem] for path in paths if path.stem in done]


def passes_record(result: dict[str, Any], answer: dict[str, Any]) -> bool:
    if "record" not in answer:
        return False
    sign, record = (-1 if answer["sense"] == "max" else 1), answer["record"]
    bounds = [b for b in (result["bound"], result["after"]["bound"]) if b is not None]
    return any(sign * (bound - record) > runs.GAP * max(1, abs(record)) for bound in bounds)


def summarise(results: list[dict[str, Any]], answers: dict[str, dict[str, Any]]) -> None:
    print("| model | rows | alone | gap | grcfind | then the solver | gap | factor |\n|---|" + "--:|" * 7)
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
        "solved: {} alone, {} after grcfind".format(*(sum(r[k]["solved"] for r in results) for k in ("alone", "after")))
    )
    speed_ups = [(r["alone"]["seconds"] + 1) / (r["spent"] + r["after"]["seconds"] + 1) for r in results]
    print(f"speed-up, geometric mean with one second added to each: {statistics.geometric_mean(speed_ups):.2f}")
    clock_tick = 0.01  # SCIP's CPU clock has no finer step
    roots = [(r["spent"], r["alone"]["root_seconds"]) for r in results if not math.isnan(r["alone"]["root_seconds"])]
    if roots:
        ratio = statistics.geometric_mean(max(ours, clock_tick) / max(theirs, clock_tick) for ours, theirs in roots)
        print(f"analyze against the solver's root node, geometric mean: {ratio:.2f}")
    records = [r["model"] for r in results if passes_record(r, answers.get(r["model"], {}))]
    print(f"bounds past the record: {len(records)}", *sorted(records))


def plot(results: list[dict[str, Any]], solver: str, path: Path) -> None:
    """Draws Dolan and Moré's performance profile."""
    from matplotlib.figure import Figure

    times = {
        f"{solver} alone": [r["alone"]["seconds"] + 1 if r["alone"]["solved"] else math.inf for r in results],
        f"grcfind, then {solver}": [
            r["spent"] + r["after"]["seconds"] + 1 if r["after"]["solved"] else math.inf for r in results
        ],
    }
    fastest = [min(pair) for pair in zip(*times.values(), strict=True)]
    ratios = {k: sorted(t / f for t, f in zip(v, fastest, strict=True) if t < math.inf) for k, v in times.items()}
    widest = 1.2 * max(ratio for values in ratios.values() for ratio in [1, *values])
    figure = Figure(figsize=(6, 3.5), layout="constrained")
    axes = figure.subplots()
    for label, values in ratios.items():
        shares = [count / len(results) for count in range(1, len(values) + 1)]
        axes.step([*values, widest], [*shares, len(values) / len(results)], where="post", label=label)
    axes.set(xscale="log", xlim=(1, widest), ylim=(0, None), ylabel="share of the models solved")
    axes.set_xlabel("time plus 1 s, as a multiple of the faster one's")
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bin", default="grcfind")
    parser.add_argument("--out", type=Path, default=Path("build/payoff"))
    parser.add_argument("--solver", choices=runs.SOLVERS, default="scip")
    parser.add_argument("--sample", type=int, default=150, help="how many models to draw")
    parser.add_argument("--seed", type=int, default=1, help="of the draw")
    parser.add_argument("--rest", action="store_true", help="also measure the models that were not drawn")
    parser.add_argument("--seconds", type=float, default=60, help="for the solver alone, and for the two together")
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    answers, everything = runs.answers_in(args.folder), []
    for title, paths in draw(args, answers).items():
        if results := collect(args, paths):
            print(f"\n## {title}\n")
            summarise(results, answers)
            everything += results
    if not everything:
        raise SystemExit(f"{args.folder}: no model could be measured")
    plot(everything, args.solver, args.out / "profile.png")


if __name__ == "__main__":
    main()
