name: thesis-limit
description: The thesis's Figures 46 and 47, extended hits under a limit of $0.015 a query
base: thesis-hits
limits: {money: 0.015}
sweep:
  seed: [1, 2, 3]
  workload.generate.percent: [0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
  cache.mode: [semantic, moccad]

charts:
  - {name: figure-46, title: "Figure 46: queries run on the cloud", x: workload.generate.percent, x_label: Extended hits (%), y: cloud_percent}
  - {name: figure-46-rejected, title: "Figure 46: queries rejected", x: workload.generate.percent, x_label: Extended hits (%), y: rejected_percent}
  - {name: figure-47, title: "Figure 47: queries over the limit", x: workload.generate.percent, x_label: Extended hits (%), y: over_limit_percent}
