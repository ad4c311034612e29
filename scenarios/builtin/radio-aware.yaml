name: radio-aware
description: A prefetching client that knows its radio, against the same client blind to it

# The cache and workload are those of the scenario "prefetch". The tail of lte-2012 lasts 11.6 s.
# The client was developed on seeds 101 to 103.
dataset: {kind: tpch, scale: 0.1}
cache: {policy: lru, entries: null, size: 1MB}
prefetch: {method: semantic, share: 0.5}
link: {radio: lte-2012}
workload:
  generate: {kind: sales, queries: 300, predictability: 0.8}
omit_options: true
sweep:
  seed: [1, 2, 3, 4, 5, 6, 7, 8]
  cache.mode: [semantic, moccad]
  weights.money: [1, 0]
  think: [8s, 12s, 16s]
  link.blind: [true, false]

charted_only: true
charts:
  - {name: energy, title: Energy with equal weights, x: think, y: energy, where: {weights.money: 1}}
  - {name: without-money, title: Energy with no weight on money, x: think, y: energy, where: {weights.money: 0, cache.mode: moccad}}
