name: lsr-returns
description: A worker who returns to the costly context again and again
base: lsr-paper
workload:
  generate: {kind: contexts, length: 4, switch: 12}
sweep:
  seed: [1, 2, 3, 4, 5]
  workload.generate.returns: [0, 1, 2, 4, 8]
  cache.policy: [lru, lfu, lsr]

charts:
  - {name: time, title: "Time by number of returns", x: workload.generate.returns, x_label: "Returns to the costly context", y: time}
  - {name: money, title: "Money by number of returns", x: workload.generate.returns, x_label: "Returns to the costly context", y: money}
