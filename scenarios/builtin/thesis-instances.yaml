name: thesis-instances
description: What the thesis left undone, clouds of 1 to 100 instances, on extended hits
base: thesis-hits
sweep:
  seed: [1, 2, 3]
  cloud.instances: [1, 2, 5, 10, 20, 50, 100]
  cache.mode: [none, semantic, moccad]

charts:
  - {name: time, title: "Time by number of instances", x: cloud.instances, x_label: "Instances", y: time, log_x: true}
  - {name: money, title: "Money by number of instances", x: cloud.instances, x_label: "Instances", y: money, log_x: true}
  - {name: on-cloud, title: Queries run on the cloud, x: cloud.instances, x_label: Instances, y: cloud_percent, log_x: true}
