name: policies-unseen
description: The online policies on seeds, pools and cache sizes that none of ours was developed on

dataset: {kind: tpch, scale: 0.1}
workload:
  generate: {kind: zipf}
omit_options: true
sweep:
  seed: [21, 22, 23, 24, 25, 26]
  workload.generate:
    - {kind: zipf, pool: 100, skew: 1.1, vary: 0.3, queries: 300}
    - {kind: scan, pool: 50, queries: 300}
    - {kind: loop, pool: 36, queries: 300}
    - {kind: drift, pool: 28, phases: 5, queries: 300}
    - {kind: contexts, returns: 10, switch: 18}
  cache:
    - {entries: 7, size: 300kB}
    - {entries: 15, size: 250kB}
    - {entries: 25, size: null}
    - {entries: null, size: 150kB}
  cache.policy: [fifo, random, lru, lfu, sieve, s3fifo, saiu, gdsf, hyperbolic, lnc-ra, w-tinylfu, lsr, asr, asr-adaptive]
