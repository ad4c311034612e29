name: thesis-hits
description: The thesis's Figures 35 to 55, three modes at 0 to 100% of each kind of hit

# Perrin, 2015, section 4.2 and Tables 4 to 6. The user minimises time, the
# cache is frozen after the warm-up, and the estimation caches are warm.
dataset: {kind: exp_table, rows: 200000, seed: 1}
device: htc-one-m7
cloud: {profile: thesis-2015, instances: 5, price_per_hour: 0.053}
cache:
  entries: 10
  size: 100MB
  trimming: paper
  frozen: true
  estimates: {size: 10MB, warm: true}
weights: {time: 1, energy: 0, money: 0}

# The ranges of Table 6.
warmup:
  queries:
    - SELECT * FROM exp_table WHERE id >= 0 AND id <= 94256
    - SELECT * FROM exp_table WHERE id > 166258 AND id <= 199523
    - SELECT * FROM exp_table WHERE intattr1 > 9554 AND intattr1 <= 10000
    - SELECT * FROM exp_table WHERE intattr1 >= 1234 AND intattr1 <= 2326
    - SELECT * FROM exp_table WHERE intattr2 >= 3250 AND intattr2 <= 4465
    - SELECT * FROM exp_table WHERE intattr2 >= 42640 AND intattr2 < 48256
    - SELECT * FROM exp_table WHERE intattr3 > 75414 AND intattr3 < 80000
    - SELECT * FROM exp_table WHERE intattr3 > 42 AND intattr3 < 15564
    - SELECT * FROM exp_table WHERE intattr1 >= 1000 AND intattr1 < 1233
    - SELECT * FROM exp_table WHERE intattr2 >= 63 AND intattr2 <= 100
workload:
  generate: {kind: hits, queries: 50, event: extended, percent: 100}

sweep:
  seed: [1, 2, 3]
  workload.generate.event: [exact, extended, partial]
  workload.generate.percent: [0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
  cache.mode: [none, semantic, moccad]

charts:
  - name: figure-35
    title: "Figure 35: result size"
    x: workload.generate.percent
    x_label: Exact hits (%)
    y: [hit_rows, miss_rows]
    where: {workload.generate.event: exact, cache.mode: semantic}
  - name: figure-36
    title: "Figure 36: time"
    x: workload.generate.percent
    x_label: Exact hits (%)
    y: time
    where: {workload.generate.event: exact}
  - name: figure-37
    title: "Figure 37: energy"
    x: workload.generate.percent
    x_label: Exact hits (%)
    y: energy
    where: {workload.generate.event: exact}
  - name: figure-38
    title: "Figure 38: money"
    x: workload.generate.percent
    x_label: Exact hits (%)
    y: money
    where: {workload.generate.event: exact}
  - name: figure-39
    title: "Figure 39: cloud time"
    x: workload.generate.percent
    x_label: Exact hits (%)
    y: cloud_s
    where: {workload.generate.event: exact}
  - name: figure-40
    title: "Figure 40: result size"
    x: workload.generate.percent
    x_label: Extended hits (%)
    y: [hit_rows, miss_rows]
    where: {workload.generate.event: extended, cache.mode: semantic}
  - name: figure-41
    title: "Figure 41: time"
    x: workload.generate.percent
    x_label: Extended hits (%)
    y: time
    where: {workload.generate.event: extended}
  - name: figure-42
    title: "Figure 42: queries run on the cloud"
    x: workload.generate.percent
    x_label: Extended hits (%)
    y: cloud_percent
    where: {workload.generate.event: extended}
  - name: figure-43
    title: "Figure 43: energy"
    x: workload.generate.percent
    x_label: Extended hits (%)
    y: energy
    where: {workload.generate.event: extended}
  - name: figure-44
    title: "Figure 44: hits fetched again from the cloud"
    x: workload.generate.percent
    x_label: Extended hits (%)
    y: refetched_rows
    where: {workload.generate.event: extended}
  - name: figure-45
    title: "Figure 45: money"
    x: workload.generate.percent
    x_label: Extended hits (%)
    y: money
    where: {workload.generate.event: extended}
  - name: figure-48
    title: "Figure 48: result size"
    x: workload.generate.percent
    x_label: Partial hits (%)
    y: [hit_rows, miss_rows]
    where: {workload.generate.event: partial, cache.mode: semantic}
  - name: figure-49
    title: "Figure 49: queries that used the handset"
    x: workload.generate.percent
    x_label: Partial hits (%)
    y: mobile_percent
    where: {workload.generate.event: partial}
  - name: figure-50
    title: "Figure 50: time"
    x: workload.generate.percent
    x_label: Partial hits (%)
    y: time
    where: {workload.generate.event: partial}
  - name: figure-51
    title: "Figure 51: download time"
    x: workload.generate.percent
    x_label: Partial hits (%)
    y: transfer_s
    where: {workload.generate.event: partial}
  - name: figure-52
    title: "Figure 52: energy"
    x: workload.generate.percent
    x_label: Partial hits (%)
    y: energy
    where: {workload.generate.event: partial}
  - name: figure-53
    title: "Figure 53: money"
    x: workload.generate.percent
    x_label: Partial hits (%)
    y: money
    where: {workload.generate.event: partial}
  - name: figure-54
    title: "Figure 54: time over all three kinds of hit"
    x: workload.generate.percent
    x_label: Hits (%)
    y: time
    sum: workload.generate.event
  - name: figure-55
    title: "Figure 55: money over all three kinds of hit"
    x: workload.generate.percent
    x_label: Hits (%)
    y: money
    sum: workload.generate.event
