name: lsr-sizes
description: The LSR paper's workload with smaller and larger caches
base: lsr-paper
sweep:
  cache.entries: [1, 2, 4, 6, 8, 10, 12, 14, 16, 20]
  cache.policy: [lru, lfu, lsr]

charts:
  - {name: time, title: "Time by cache size", x: cache.entries, x_label: "Cache size (entries)", y: time}
  - {name: money, title: "Money by cache size", x: cache.entries, x_label: "Cache size (entries)", y: money}
