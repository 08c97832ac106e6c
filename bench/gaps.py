"""Measures the share of the root gap that the rows close at full effort, by class of model.

A model's class is the leading letters of its file's name. The gap runs from grcfind's own bound without the rows, which
includes its tightening, to the best known value: that of answers.json if there is one, else the best that it finds.
Where answers.json has a `textbook` bound, it also measures against that.
"""

from __future__ import annotations

import argparse
import json
import random
import statistics
from collections import defaultdict
from pathlib import Path
from typing import Any

import runs

SMALLEST_CLASS = 5
NOTICEABLE = 0.01


def share_closed(analysis: dict[str, Any], answer: dict[str, Any], before: float | None) -> float | None:
    """Returns None where there is no gap to close, or no finite one."""
    best = answer.get("optimum", answer.get("best", analysis["best"]))
    after = analysis["root_bound"]["after"]
    if best is None or before is None or abs(best - before) <= runs.GAP * max(1, abs(best)):
        return None
    return 0.0 if after is None else float(max(0, min(1, (after - before) / (best - before))))


def line(label: str, shares: list[float]) -> str:
    return f"| {label} | {len(shares)} | {sum(s >= NOTICEABLE for s in shares)} | {statistics.mean(shares):.0%} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bin", default="grcfind")
    parser.add_argument("--out", type=Path, default=Path("build/gaps"), help="results found here are not made again")
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--other-seconds", type=float, help="the limit for models without a textbook bound")
    parser.add_argument("--sample", type=int, help="draw this many models, with seed 1")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    answers, classes, analyses = runs.answers_in(args.folder), defaultdict(list), []
    paths, of_textbook = runs.models_in(args.folder), []
    for path in random.Random(1).sample(paths, len(paths))[: args.sample]:
        stored, answer = args.out / f"{path.stem}.json", answers.get(path.stem, {})
        if not stored.exists():
            seconds = args.seconds if "textbook" in answer else args.other_seconds or args.seconds
            stored.write_text(json.dumps(runs.analyze(args.bin, path, seconds, "--effort", "full")[0]))
        analyses.append(analysis := json.loads(stored.read_text()))
        if (share := share_closed(analysis, answer, analysis["root_bound"]["before"])) is not None:
            classes[runs.class_of(path.stem)].append(share)
        if (share := share_closed(analysis, answer, answer.get("textbook"))) is not None:
            of_textbook.append(share)
    for name in [name for name, shares in classes.items() if len(shares) < SMALLEST_CLASS]:
        classes["the rest"] += classes.pop(name)
    print(f"| class | models with a gap | {NOTICEABLE:.0%} or more closed | mean share closed |\n|---|--:|--:|--:|")
    for name in sorted(classes, key=lambda name: (name == "the rest", name)):
        print(line(name, classes[name]))
    print(line("all", [share for shares in classes.values() for share in shares]))
    checking, total = (sum(a[key] for a in analyses) for key in ("proof_seconds", "seconds"))
    print(f"\n{len(analyses)} models in {total:.0f} s, of which checking proofs took {checking / total:.1%}")
    if of_textbook:
        print(f"Of the textbook gap, {statistics.mean(of_textbook):.0%} is closed, over {len(of_textbook)} models")


if __name__ == "__main__":
    main()
