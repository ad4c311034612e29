name: lsr-scale-factor
description: How LSR's scale factor weighs the cost of an entry against its hits

# A small factor leaves only the hits, and a large one only the cost. The
# paper's own workload hardly tells them apart, so this one has both.
base: lsr-paper
warmup: {queries: []}
workload:
  generate: {kind: zipf, queries: 200, pool: 40}
sweep:
  seed: [1, 2, 3, 4, 5]
  cache.scale_factor: [0.01, 0.1, 1, 10, 100, 1000, 10000]
  cache.policy: [lru, lfu, lsr]

charts:
  - {name: time, title: "Time by scale factor", x: cache.scale_factor, x_label: "Scale factor", y: time, log_x: true}
  - {name: money, title: "Money by scale factor", x: cache.scale_factor, x_label: "Scale factor", y: money, log_x: true}
