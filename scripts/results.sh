#!/usr/bin/env bash
# Runs the experiments into a folder, and rewrites docs/results.md, its charts and the README's headlines from them.
# Usage: TESTBED_CORPUS=DIR scripts/results.sh [FOLDER]
set -euo pipefail
cd "$(dirname "$0")/.."
sets=${TESTBED_CORPUS:?set it to the folder that holds workloads/, logs/ and links/}/workloads
out=${1:-results/docs}
mkdir -p "$out"
go build -o "$out/testbed" ./cmd/testbed
testbed=$out/testbed

time "$testbed" reproduce all --force --out "$out/papers" >/dev/null
"$testbed" reproduce thesis --force --query-sets "$sets" --out "$out/authors" >/dev/null
"$testbed" reproduce lsr-paper --force --query-sets "$sets" --out "$out/authors-lsr" >/dev/null
for name in policies policies-bound radios radio-aware commute; do
  "$testbed" run $name --force --out "$out/$name" >/dev/null
done
"$testbed" run lsr-paper --set 'sweep.link.radio=[paper, wifi, 3g, lte-2012, lte, 5g]' --force --out "$out/lsr-radios" >/dev/null
"$testbed" run scripts/policies-unseen.yaml --force --out "$out/policies-unseen" >/dev/null
"$testbed" run trimming --verify --force --out "$out/trimming" >/dev/null
files=
for name in best_q1 ext_q1 semantic_{10,20,25,50,60,80} test_q6; do files+="${files:+, }\"$sets/tpch_$name.txt\""; done
for name in corpus-trimming corpus-policies; do
  "$testbed" run scripts/$name.yaml --verify --force --out "$out/$name" \
    --set "warmup.file=$sets/tpch_warmup.txt" --set "sweep.workload.file=[$files]" >/dev/null
done
corpus=$(realpath "$TESTBED_CORPUS")
log=(--force --set "dataset.tables.flights=$corpus/logs/flights.parquet" --set "workload.log=$corpus/logs/crossfilter.csv")
"$testbed" run scripts/corpus-log.yaml "${log[@]}" --verify --out "$out/corpus-log" >/dev/null
"$testbed" run scripts/corpus-log-policies.yaml "${log[@]}" --out "$out/corpus-log-policies" >/dev/null
links="{radio: paper}"
for pair in lte-2012:ghent-4g/report_foot_0001.json lte:ghent-4g/report_train_0003.json \
  lte:mahimahi/ATT-LTE-driving-2016.down 3g:norway-3g/report.2010-09-21_0742CEST.json; do
  links+=", {radio: ${pair%%:*}, trace: \"$corpus/links/${pair#*:}\"}"
done
"$testbed" run scripts/corpus-links.yaml "${log[@]}" --set "sweep.link=[$links]" --out "$out/corpus-links" >/dev/null

go run ./cmd/internal/resultsdoc "$out" >"$out/results.md"
cp "$out/results.md" docs/results.md
cp "$out/papers/lsr-returns/charts/time.svg" docs/lsr-returns.svg
cp "$out/policies.svg" docs/policies.svg
cp "$out/commute/charts/link.3.svg" docs/timeline.svg

# The README repeats some lines of the page, each known by its first words.
for start in '^LSR beats both LRU and LFU on ' '^On six people'; do
  line=$(grep -m1 "$start" docs/results.md)
  grep -q "$start" README.md
  awk -v start="$start" -v line="$line" '{ print ($0 ~ start ? line : $0) }' README.md >"$out/README.md"
  cp "$out/README.md" README.md
done
