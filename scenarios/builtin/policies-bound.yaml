name: policies-bound
description: How far policies are above a true bound, on workloads whose hits are all exact

dataset: {kind: tpch, scale: 0.1}
workload:
  generate: {kind: zipf}
omit_options: true
sweep:
  seed: [1, 2, 3, 4, 5]
  workload.generate:
    - {kind: zipf, pool: 60, disjoint: true}
    - {kind: scan, pool: 30, disjoint: true}
    - {kind: loop, pool: 25, disjoint: true}
    - {kind: drift, pool: 20, disjoint: true}
  cache:
    - {entries: 10, size: null}
    - {entries: null, size: 50kB}
  cache.policy: [lru, lnc-ra, w-tinylfu, lsr, asr, asr-adaptive, clairvoyant]
