name: thesis-objectives
description: What the thesis left undone, minimising energy or money, on extended hits
base: thesis-hits
sweep:
  seed: [1, 2, 3]
  weights:
    - {time: 1, energy: 0, money: 0}
    - {time: 0, energy: 1, money: 0}
    - {time: 0, energy: 0, money: 1}
  cache.mode: [none, semantic, moccad]

charts:
  - {name: time, title: "Time by objective", x: weights, x_label: "Weights", y: time}
  - {name: energy, title: "Energy by objective", x: weights, x_label: "Weights", y: energy}
  - {name: money, title: "Money by objective", x: weights, x_label: "Weights", y: money}
