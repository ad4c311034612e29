name: example
description: A small scenario with every kind of cache event, to copy and change

dataset: {kind: tpch, scale: 0.01}    # or {kind: exp_table, rows: 200000}
                                      # or {kind: files, tables: {patient: patient.csv}}
device: lg-v10                        # or htc-one-m7, or a profile file
cloud: {profile: hive, instances: 5, price_per_hour: 0.053}
cache:
  policy: lsr
  entries: 10
  size: 100MB
  trimming: full                      # or paper
weights: {time: 1, energy: 1, money: 1}
# limits: {time: 60s, energy: 0.32, money: 0.015}    # for each query; mAh and dollars

workload:                             # or {file: queries.sql}
  queries:
    - SELECT * FROM orders WHERE o_totalprice > 300000
    - select * from orders where o_totalprice > 300000                      # exact
    - SELECT o_orderkey, o_clerk FROM orders WHERE o_totalprice > 350000    # extended
    - SELECT * FROM orders WHERE o_totalprice > 280000                      # partial
    - SELECT n_name, count(*) AS customers FROM customer JOIN nation ON c_nationkey = n_nationkey GROUP BY n_name

sweep: {cache.mode: [none, semantic, moccad]}
