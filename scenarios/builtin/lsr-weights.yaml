name: lsr-weights
description: The LSR paper's workload for users who care about one cost only
base: lsr-paper
sweep:
  weights:
    - {time: 1, energy: 1, money: 1}
    - {time: 1, energy: 0, money: 0}
    - {time: 0, energy: 1, money: 0}
    - {time: 0, energy: 0, money: 1}
  cache.policy: [lru, lfu, lsr]

charts:
  - {name: time, title: "Time by weight profile", x: weights, x_label: "Weights", y: time}
  - {name: energy, title: "Energy by weight profile", x: weights, x_label: "Weights", y: energy}
  - {name: money, title: "Money by weight profile", x: weights, x_label: "Weights", y: money}
