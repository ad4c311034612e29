name: lsr-context-length
description: A costly context that gets few hits, or none, before the switch
base: lsr-paper
workload:
  generate: {kind: contexts, switch: 12, returns: 1}
sweep:
  seed: [1, 2, 3, 4, 5]
  workload.generate.length: [1, 2, 3, 4]
  cache.policy: [lru, lfu, lsr]

charts:
  - {name: time, title: "Time by length of the context", x: workload.generate.length, x_label: "Queries in the costly context", y: time}
  - {name: money, title: "Money by length of the context", x: workload.generate.length, x_label: "Queries in the costly context", y: money}
