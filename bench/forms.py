"""Times a solver on the ways of writing a strengthened model that bench/forms has made, against the way grcfind uses.

Runs are stored by the content of the file, so a form that changes nothing is free, and an interrupted run resumes.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import statistics
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from functools import partial
from pathlib import Path

import runs
from payoff import CLEAR, advantage, confirmed
from runs import Run

REFERENCE = "as-written"


def stored_run(args: argparse.Namespace, path: Path, seed: int) -> Run:
    digest = hashlib.sha256(path.read_bytes()).hexdigest()[:16]
    stored = args.folder / "runs" / f"{path.stem}.{digest}.{args.seconds:g}s.{seed}.json"
    if not stored.exists():
        stored.write_text(json.dumps(asdict(runs.solve("scip", path, args.seconds, seed))))
    return Run(**json.loads(stored.read_text()))


def factors_of(args: argparse.Namespace, reference: Path) -> dict[str, float]:
    """Returns the advantage of each form that differs from the reference."""

    def factor(path: Path, seed: int) -> float:
        return advantage(stored_run(args, reference, seed), stored_run(args, path, seed), 0)

    factors = {}
    for path in sorted(args.folder.glob(f"*/{reference.name}")):
        if path.read_bytes() != reference.read_bytes():
            factors[path.parent.name] = confirmed(factor(path, 0), partial(factor, path))
    return factors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the output of bench/forms")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    references = sorted((args.folder / REFERENCE).glob("*.nl"))
    if not references:
        raise SystemExit(f"{args.folder}: no model has gained a row, or bench/forms has not run")
    (args.folder / "runs").mkdir(exist_ok=True)
    by_form: dict[str, dict[str, float]] = {}
    with ProcessPoolExecutor(args.jobs) as pool:
        for name, job in {path.stem: pool.submit(factors_of, args, path) for path in references}.items():
            if error := job.exception():
                print(f"{name}: left out: {error}", flush=True)
                continue
            for form, factor in job.result().items():
                by_form.setdefault(form, {})[name] = factor
    print("| form | models changed | mean factor | clearly better | clearly worse |\n|---|--:|--:|---|---|")
    for form, factors in sorted(by_form.items()):
        better = ", ".join(name for name, factor in factors.items() if factor >= CLEAR)
        worse = ", ".join(name for name, factor in factors.items() if factor <= 1 / CLEAR)
        print(f"| {form} | {len(factors)} | {statistics.geometric_mean(factors.values()):.2f} | {better} | {worse} |")


if __name__ == "__main__":
    main()
