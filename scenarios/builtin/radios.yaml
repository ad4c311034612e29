name: radios
description: Policies and prefetching against no cache, on each radio and at each think time

# The tails of the cellular radios last 10 to 14 s. The cloud's uplink is not capped, so the handset's downlink counts.
dataset: {kind: tpch, scale: 0.1}
cloud: {uplink_mbps: 0}
cache: {entries: 20, size: 1MB}
workload:
  generate: {kind: sales, queries: 200}
omit_options: true
sweep:
  seed: [1, 2, 3]
  link.radio: [paper, wifi, 3g, lte-2012, lte, 5g]
  think: [1s, 10s, 100s]
  cache: [{mode: none}, {policy: lru}, {policy: lfu}, {policy: lsr}, {policy: asr-adaptive}]
  prefetch.method: [none, semantic]

charted_only: true
charts:
  - {name: energy, title: Energy without prefetching, x: think, y: energy, where: {prefetch.method: none}}
  - {name: prefetching, title: Energy under LRU, x: think, y: energy, where: {cache: "{policy: lru}"}}
  - {name: waiting, title: Waiting at a mean think time of 10 s, x: link.radio, y: waiting_s, where: {think: 10s, prefetch.method: none}}
