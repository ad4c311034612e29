name: commute
description: Policies and prefetching against no cache, on generated links that fade and break

# The policies are compared on zipf, where queries come back, and prefetching on sales, where they can be guessed.
dataset: {kind: tpch, scale: 0.1}
cloud: {uplink_mbps: 0}
cache: {entries: 20, size: 1MB}
link: {patience: 20s}
workload:
  generate: {kind: zipf, pool: 60, vary: 0.2, queries: 300}
omit_options: true
sweep:
  seed: [1, 2, 3, 4, 5]
  link: [{radio: lte-2012, trace: lte-walk}, {radio: lte, trace: lte-train}, {radio: 3g, trace: 3g-commute}]
  workload.generate.kind: [zipf, sales]
  cache: [{mode: none}, {policy: lru}, {policy: lfu}, {policy: lsr}, {policy: asr-adaptive}]
  prefetch.method: [none, semantic]

charts:
  - {name: energy, title: Energy on zipf, x: link, y: energy, where: {workload.generate.kind: zipf, prefetch.method: none}}
  - {name: failed, title: Queries lost to outages on zipf, x: link, y: failed, where: {workload.generate.kind: zipf, prefetch.method: none}}
  - {name: prefetching, title: Waiting on sales under LRU, x: link, y: waiting_s, where: {workload.generate.kind: sales, cache: "{policy: lru}"}}
