"use strict";
// Shows one page of the rows that pass the filters. Each row's HTML was escaped when the report was made.
const element = (id) => document.getElementById(id);
const all = JSON.parse(element("data").textContent);
const headings = JSON.parse(element("headings").textContent);
const pageSize = Number(element("rows").dataset.pageSize);
let matches = all;
let first = 0;

function show(start) {
  first = start;
  const shown = matches.slice(first, first + pageSize);
  element("rows").innerHTML = shown
    .map((row, i) => (row.heading === shown[i - 1]?.heading ? "" : headings[row.heading]) + row.html)
    .join("");
  element("range").textContent = shown.length ? `${first + 1}–${first + shown.length} of ${matches.length}` : "No row matches";
  element("previous").disabled = first === 0;
  element("next").disabled = first + pageSize >= matches.length;
}

function filter() {
  const words = element("search").value.toLowerCase().split(/\s+/);
  const family = element("family").value;
  const verdict = element("verdict").value;
  matches = all.filter((row) =>
    (!family || row.family === family) &&
    (!verdict || String(row.kept) === verdict) &&
    words.every((word) => row.text.includes(word)));
  show(0);
}

function turn(pages) {
  show(first + pages * pageSize);
  element("rows").scrollIntoView();
}

element("controls").addEventListener("input", filter);
element("previous").addEventListener("click", () => turn(-1));
element("next").addEventListener("click", () => turn(1));
element("controls").hidden = false;
filter();
