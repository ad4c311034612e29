name: policies
description: Every policy against the clairvoyant yardstick, on five families of workload

# Both bounds grow together and either can bind: answers run to about 150 kB.
# Our policies were developed on seeds 101 to 108; these are other seeds.
dataset: {kind: tpch, scale: 0.1}
workload:
  generate: {kind: zipf}
sweep:
  seed: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  workload.generate:
    - {kind: zipf, pool: 60, vary: 0.2}
    - {kind: scan, pool: 30}
    - {kind: loop, pool: 25}
    - {kind: drift, pool: 20}
    - {kind: contexts, returns: 12}
  cache:
    - {entries: 5, size: 100kB}
    - {entries: 10, size: 200kB}
    - {entries: 20, size: 400kB}
  cache.policy: [fifo, random, lru, lfu, sieve, s3fifo, saiu, gdsf, hyperbolic, lnc-ra, w-tinylfu, lsr, asr, asr-adaptive, belady, clairvoyant]

charts:
  - name: zipf
    title: "Weighted cost: zipf"
    x: cache.policy
    x_label: Policy
    y: score
    where: {workload.generate: "{kind: zipf, pool: 60, vary: 0.2}"}
  - name: scan
    title: "Weighted cost: scan"
    x: cache.policy
    x_label: Policy
    y: score
    where: {workload.generate: "{kind: scan, pool: 30}"}
  - name: loop
    title: "Weighted cost: loop"
    x: cache.policy
    x_label: Policy
    y: score
    where: {workload.generate: "{kind: loop, pool: 25}"}
  - name: drift
    title: "Weighted cost: drift"
    x: cache.policy
    x_label: Policy
    y: score
    where: {workload.generate: "{kind: drift, pool: 20}"}
  - name: contexts
    title: "Weighted cost: contexts"
    x: cache.policy
    x_label: Policy
    y: score
    where: {workload.generate: "{kind: contexts, returns: 12}"}
