name: exp_table
description: One query of each event on the thesis's table
dataset: {kind: exp_table, rows: 200000}
device: htc-one-m7
cache: {mode: semantic}
workload:
  queries:
    - SELECT * FROM exp_table WHERE intattr1 >= 100 AND intattr1 < 300
    - SELECT * FROM exp_table WHERE intattr1 >= 100 AND intattr1 < 300
    - SELECT * FROM exp_table WHERE intattr1 > 150 AND intattr1 < 200
    - SELECT * FROM exp_table WHERE intattr1 > 250 AND intattr1 < 400
