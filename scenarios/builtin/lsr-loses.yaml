name: lsr-loses
description: Interest that moves on, where LSR's scores never fade and LRU wins

# With one phase, interest is steady. With more, each phase has queries of its
# own, and the entries of earlier phases keep their points.
base: lsr-paper
warmup: {queries: []}
workload:
  generate: {kind: drift, queries: 240, pool: 8}
sweep:
  seed: [1, 2, 3, 4, 5]
  workload.generate.phases: [1, 2, 3, 4, 6]
  cache.policy: [lru, lfu, lsr]

charts:
  - {name: time, title: "Time as interest drifts", x: workload.generate.phases, x_label: "Phases of interest", y: time}
  - {name: money, title: "Money as interest drifts", x: workload.generate.phases, x_label: "Phases of interest", y: money}
