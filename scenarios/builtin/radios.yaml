name: radios
description: Policies and prefetching against no cache, on each radio and at each think time

# The tails of the cellular radios last 10 to 14 s. The cloud's uplink is not capped, so the handset's downlink counts.
# The policies are compared on zipf, where queries come back, and prefetching on sales, where they can be guessed.
dataset: {kind: tpch, scale: 0.1}
cloud: {uplink_mbps: 0}
cache: {entries: 20, size: 1MB}
workload:
  generate: {kind: zipf, pool: 60, vary: 0.2, queries: 200}
omit_options: true
sweep:
  seed: [1, 2, 3]
  link.radio: [paper, wifi, 3g, lte-2012, lte, 5g]
  think: [1s, 10s, 100s]
  workload.generate.kind: [zipf, sales]
  cache: [{mode: none}, {policy: lru}, {policy: lfu}, {policy: lsr}, {policy: asr-adaptive}]
  prefetch.method: [none, semantic]

charts:
  - name: policies
    title: Energy on zipf, at a mean think time of 10 s
    x: link.radio
    y: energy
    where: {workload.generate.kind: zipf, prefetch.method: none, think: 10s}
  - name: prefetching
    title: Energy on sales under LRU, at a mean think time of 10 s
    x: link.radio
    y: energy
    where: {workload.generate.kind: sales, cache: "{policy: lru}", think: 10s}
  - name: think
    title: Energy on zipf, over LTE of 2012
    x: think
    y: energy
    where: {workload.generate.kind: zipf, prefetch.method: none, link.radio: lte-2012}
