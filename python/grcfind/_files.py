"""Analyses a model file."""

import json
import logging
import os
import re
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from . import _binary
from ._binary import GrcfindError
from ._result import Analysis, from_json

Option = str | float | bool | os.PathLike[str] | None
Options = Mapping[str, Option]

log = logging.getLogger("grcfind")


def analyze(path: str | os.PathLike[str], options: Options) -> Analysis:
    with tempfile.TemporaryDirectory(prefix="grcfind-") as folder:
        snippet = Path(folder, f"snippet.{options['snippet']}") if options.get("snippet") else None
        options = {**options, "snippet": None, "snippet_file": snippet}
        flags = [f"--{_flag(name)}={value}" for name, value in options.items() if value is not None]
        printed = _binary.run("analyze", "--json", *flags, "--", os.path.abspath(path), tee=bool(options.get("tee")))
        return replace(from_json(json.loads(printed)), snippet=snippet.read_text("utf-8") if snippet else None)


def _flag(keyword: str) -> str:
    return {"tee": "log", "solver": "for"}.get(keyword, keyword.replace("_", "-"))


def analyze_export(path: Path, name: str, options: Options, left_out: Sequence[str] = ()) -> Analysis:
    """Analyse a temporary file, and speak of the model that it came from.

    ``left_out`` names the constraints that the file lacks. Rows and bounds hold without them, but a point may not.
    """
    lack = f"{name}: grcfind cannot read {len(left_out)} of the constraints, such as {''.join(left_out[:1])}"
    if left_out and (options.get("output") or options.get("html")):
        raise GrcfindError(f"{lack}, so it writes no file for this model")
    try:
        defaults = {"title": name, "equalities": "ranges" if left_out else None}
        analysis = replace(analyze(path, {**defaults, **options}), model=name)
    except GrcfindError as error:
        message = re.sub(rf"{re.escape(str(path))}(: line \d+, column \d+)?", lambda _: name, str(error))
        raise GrcfindError(message) from None
    if not left_out:
        return analysis
    warnings = [*analysis.warnings, f"{lack}, so it gives no start point"]
    return replace(analysis, start={}, best=None, gap_closed=None, warnings=warnings)


def distinct(names: Iterable[str]) -> list[str]:
    """Return the names, changed only as far as a line of its own in a file needs."""
    labels: dict[str, None] = {}
    repeats: dict[str, int] = {}
    for name in names:
        label = stem = "".join(c if c.isprintable() else "_" for c in name).strip() or "_"
        while label in labels:
            repeats[stem] = repeats.get(stem, 1) + 1
            label = f"{stem}_{repeats[stem]}"
        labels[label] = None
    return list(labels)


def write_names(path: Path, columns: list[str], rows: list[str]) -> None:
    """Write the names that go with an .nl file."""
    for suffix, names in ((".col", columns), (".row", rows)):
        path.with_suffix(suffix).write_text("".join(name + "\n" for name in names), encoding="utf-8")


def warn(analysis: Analysis) -> None:
    """Tell a user who may never look at the analysis."""
    for warning in analysis.warnings:
        log.warning("%s", warning)
    if analysis.status == "infeasible":
        cause = f"; {analysis.conflict}" if analysis.conflict else ""
        log.warning("grcfind has proved the model %r infeasible%s", analysis.model, cause)
