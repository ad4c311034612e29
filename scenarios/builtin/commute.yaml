name: commute
description: Policies and prefetching against no cache, on generated links that fade and break

dataset: {kind: tpch, scale: 0.1}
cloud: {uplink_mbps: 0}
cache: {entries: 20, size: 1MB}
link: {patience: 20s}
workload:
  generate: {kind: sales, queries: 300}
omit_options: true
sweep:
  seed: [1, 2, 3, 4, 5]
  link: [{radio: lte-2012, trace: lte-walk}, {radio: lte, trace: lte-train}, {radio: 3g, trace: 3g-commute}]
  cache: [{mode: none}, {policy: lru}, {policy: lfu}, {policy: lsr}, {policy: asr-adaptive}]
  prefetch.method: [none, semantic]

charted_only: true
charts:
  - {name: energy, title: Energy without prefetching, x: link, y: energy, where: {prefetch.method: none}}
  - {name: answered, title: Queries answered without prefetching, x: link, y: answered_percent, where: {prefetch.method: none}}
  - {name: prefetching, title: Waiting under LRU, x: link, y: waiting_s, where: {cache: "{policy: lru}"}}
