name: prefetch-costs
description: What prefetching costs, from a predictable workload to one that is not at all
base: prefetch
sweep:
  seed: [1, 2, 3]
  cache.mode: [semantic, moccad]
  workload.generate.predictability: [0, 0.4, 0.8, 1]
  prefetch.method: [none, data, command, semantic]

charts:
  - {name: waiting, title: "Waiting time", x: workload.generate.predictability, x_label: Predictability, y: waiting_s, where: {cache.mode: semantic}}
  - {name: energy, title: "Energy", x: workload.generate.predictability, x_label: Predictability, y: energy, where: {cache.mode: semantic}}
  - {name: money, title: "Money", x: workload.generate.predictability, x_label: Predictability, y: money, where: {cache.mode: semantic}}
  - {name: accuracy, title: "Prefetches that were used", x: workload.generate.predictability, x_label: Predictability, y: prefetch_accuracy_percent, where: {cache.mode: semantic}}
  - {name: wasted, title: "Wasted downloads", x: workload.generate.predictability, x_label: Predictability, y: wasted_bytes, where: {cache.mode: semantic}}
  - {name: waiting-nwsa, title: "Waiting time, when NWSA may decline", x: workload.generate.predictability, x_label: Predictability, y: waiting_s, where: {cache.mode: moccad}}
  - {name: money-nwsa, title: "Money, when NWSA may decline", x: workload.generate.predictability, x_label: Predictability, y: money, where: {cache.mode: moccad}}
