#!/usr/bin/env bash
# Repeats the measurements of docs/benchmarks.md on a folder of models.
# Further arguments go to payoff.py. Needs: pip install pyscipopt highsbox matplotlib
set -euo pipefail

folder=$(realpath "${1:?usage: bench/all.sh FOLDER [--sample N] [--seconds S] [--jobs J] [--skip N]}")
shift
cd "$(dirname "$0")/.."
go build -o build/grcfind ./cmd/grcfind

python3 bench/payoff.py "$folder" --bin build/grcfind "$@"
python3 bench/gaps.py "$folder" --bin build/grcfind
