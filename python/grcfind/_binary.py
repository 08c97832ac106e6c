"""Finds and runs the binary."""

import importlib.metadata
import importlib.util
import os
import shutil
import subprocess
import tempfile
from pathlib import Path


class GrcfindError(RuntimeError):
    """The binary is missing, or it refused a model or an option."""


def find() -> str | None:
    """Return $GRCFIND_BINARY, or the binary that was installed with this package, or the one on the PATH."""
    if chosen := os.environ.get("GRCFIND_BINARY"):
        return chosen
    try:  # a notebook's kernel often lacks its own environment on the PATH
        files = importlib.metadata.files("grcfind") or []
    except importlib.metadata.PackageNotFoundError:
        files = []
    installed = (Path(f.locate()) for f in files if f.name in ("grcfind", "grcfind.exe"))
    return next((str(path.resolve()) for path in installed if path.is_file()), None) or shutil.which("grcfind")


def highs_environment() -> dict[str, str]:
    """Return the variable that points the binary to this interpreter's highsbox, unless the user has set it."""
    package = importlib.util.find_spec("highsbox")
    if package is None or package.origin is None or os.environ.get("GRCFIND_HIGHS_LIBRARY"):
        return {}
    for pattern in ("libhighs.so", "libhighs.dylib", "highs.dll"):
        for library in Path(package.origin).parent.rglob(pattern):
            return {"GRCFIND_HIGHS_LIBRARY": str(library)}
    return {}


def run(*arguments: str, tee: bool = False) -> str:
    """Run the binary, with no shell, and return its result. With ``tee``, show its log as it comes."""
    binary = find()
    if binary is None:
        raise GrcfindError("the grcfind binary was not found: install the package with pip, or set GRCFIND_BINARY")
    messages = ""
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as result:
        try:
            process = subprocess.Popen(
                [binary, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=result,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                env={**os.environ, **highs_environment()},
            )
        except OSError as error:
            raise GrcfindError(f"cannot run {binary}: {error.strerror}") from error
        with process:
            try:
                for line in process.stderr or ():
                    if not tee or line.startswith("grcfind: "):
                        messages += line
                    if tee:  # a notebook shows only what Python itself prints
                        print(line, end="", flush=True)
            except BaseException:
                process.kill()
                raise
        if process.returncode:
            raise GrcfindError(messages.strip().removeprefix("grcfind: ") or f"grcfind died with {process.returncode}")
        result.seek(0)
        return result.read()
