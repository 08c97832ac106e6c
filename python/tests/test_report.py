"""The HTML report, in a real browser."""

import json
import os
import re
import shutil
import subprocess

import pytest

import grcfind

# Runs in a frame's parent, since the report's own policy allows no further script.
DRIVER = """<iframe src="report.html"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document, seen = [];
  const range = page.getElementById("range");
  const look = () => seen.push(page.querySelectorAll("article").length + ":" + range.textContent);
  look();
  page.getElementById("next").click();
  look();
  page.getElementById("search").value = "OUT7_a";
  page.getElementById("search").dispatchEvent(new Event("input", {bubbles: true}));
  look();
  seen.push(page.querySelector("#rows > :first-child").className);
  document.querySelector("pre").textContent = seen.join("|") + "|" + page.images.length + " images";
};
</script>"""


def browse(page):
    chromium = shutil.which("chromium")
    if chromium is None and not os.environ.get("GRCFIND_REQUIRE_CHROMIUM"):
        pytest.skip("chromium is not on the PATH")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += " --disable-component-update --allow-file-access-from-files --dump-dom"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " --no-sandbox"
    command = [chromium, *flags.split(), f"--user-data-dir={page.parent / 'profile'}", page.as_uri()]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120).stdout


def splitters(count):
    """Independent splitters that each want to make more than they get. One name is hostile."""
    model = {"variables": [], "constraints": [], "objective": {"sense": "max", "expr": "0"}}
    for k in range(count):
        inlet = f"in{k}" if k else "</script><img src=x>"
        bounds = {inlet: 10, f"out{k}_a": 10, f"out{k}_b": 10, f"s{k}": 1, f"t{k}": 1}
        rows = [f"out{k}_a == s{k}*`{inlet}`", f"out{k}_b == t{k}*`{inlet}`", f"s{k} + t{k} == 1"]
        model["variables"] += [{"name": name, "lower": 0, "upper": upper} for name, upper in bounds.items()]
        model["constraints"] += [{"expr": row} for row in rows]
        model["objective"]["expr"] += f" + out{k}_a + out{k}_b - `{inlet}`"
    return model


def test_paging_and_search(tmp_path):
    (tmp_path / "model.json").write_text(json.dumps(splitters(60)))
    rows = grcfind.analyze(tmp_path / "model.json", html=tmp_path / "report.html").constraints
    (tmp_path / "driver.html").write_text(DRIVER)
    total, found = len(rows), sum("out7_a" in row.expr for row in rows)
    second = min(total, 100)
    assert re.search("<pre>(.*)</pre>", browse(tmp_path / "driver.html"))[1].split("|") == [
        f"50:1–50 of {total}",
        f"{second - 50}:51–{second} of {total}",
        f"{found}:1–{found} of {found}",
        "rule",
        "0 images",
    ]
