name: lsr-link
description: The LSR paper's workload on poorer links
base: lsr-paper
sweep:
  environment.link_quality: [0.01, 0.03, 0.1, 0.3, 1]
  cache.policy: [lru, lfu, lsr]

charts:
  - {name: time, title: "Time by link quality", x: environment.link_quality, x_label: "Share of the handset's bandwidth", y: time, log_x: true}
  - {name: energy, title: "Energy by link quality", x: environment.link_quality, x_label: "Share of the handset's bandwidth", y: energy, log_x: true}
