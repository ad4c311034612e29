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
  cache.policy: [lru, lfu, lsr, asr]
