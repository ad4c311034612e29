name: lsr-paper
description: The LSR paper's business worker, under LRU, LFU and LSR

# Arani and others, 2020, section 5.3 and Table 1. The paper prints only the
# first query of the workload; the others follow its description. They were
# written before any run and are not tuned.
dataset: {kind: tpch, scale: 2}
device: lg-v10
cloud: {profile: hive, instances: 5, price_per_hour: 0.053}
cache: {mode: moccad, entries: 10, size: 100MB, trimming: paper}
weights: {time: 1, energy: 1, money: 1}
sweep: {cache.policy: [lru, lfu, lsr]}

# Earlier contexts, unrelated to the workload, fill all ten entries.
warmup:
  queries:
    - SELECT n_name, n_regionkey FROM nation WHERE n_regionkey = 3
    - SELECT r_name FROM region WHERE r_regionkey <= 2
    - SELECT c_name, c_phone FROM customer WHERE c_nationkey = 7 AND c_acctbal > 9500
    - SELECT c_custkey, c_address FROM customer WHERE c_custkey BETWEEN 200 AND 700
    - SELECT p_name, p_retailprice FROM part WHERE p_brand = 'Brand#14' AND p_size = 9
    - SELECT p_partkey, p_type FROM part WHERE p_container = 'JUMBO DRUM' AND p_size > 47
    - SELECT s_name, s_address FROM supplier WHERE s_nationkey = 12
    - SELECT o_orderkey, o_totalprice FROM orders WHERE o_orderdate = '1993-03-08'
    - SELECT o_orderkey, o_orderdate FROM orders WHERE o_clerk = 'Clerk#000000417'
    - SELECT ps_partkey, ps_availqty FROM partsupp WHERE ps_suppkey = 58

workload:
  queries:
    # The first context, shipping days: the paper's costly query, then an
    # extended, a partial and another extended hit. Trimming `paper` matches
    # only predicates on the columns that the cached one names, so the worker
    # varies the line status.
    - SELECT DISTINCT l_shipdate FROM lineitem WHERE l_linestatus = 'O'
    - SELECT DISTINCT l_shipdate AS open_on FROM lineitem WHERE l_linestatus IN ('O')
    - SELECT DISTINCT l_shipdate FROM lineitem WHERE l_linestatus IN ('O', 'F')
    - SELECT DISTINCT l_shipdate AS busy_on FROM lineitem WHERE l_linestatus = 'F' OR l_linestatus = 'O'
    # The switch: twelve unrelated queries on suppliers, parts and customers.
    - SELECT s_name, s_phone FROM supplier WHERE s_acctbal < -900
    - SELECT s_suppkey, s_comment FROM supplier WHERE s_suppkey <= 80
    - SELECT n_nationkey, n_comment FROM nation WHERE n_name = 'CANADA'
    - SELECT ps_partkey, ps_suppkey FROM partsupp WHERE ps_availqty < 5
    - SELECT ps_partkey, ps_supplycost FROM partsupp WHERE ps_supplycost > 999.5
    - SELECT p_name, p_mfgr FROM part WHERE p_partkey BETWEEN 1000 AND 1400
    - SELECT p_partkey, p_size FROM part WHERE p_type = 'SMALL PLATED TIN' AND p_size < 10
    - SELECT p_partkey, p_brand FROM part WHERE p_retailprice < 915
    - SELECT c_name, c_acctbal FROM customer WHERE c_mktsegment = 'FURNITURE' AND c_acctbal < -950
    - SELECT c_name, c_comment FROM customer WHERE c_phone BETWEEN '33-990' AND '33-999'
    - SELECT o_orderkey, o_orderstatus FROM orders WHERE o_custkey = 1234
    - SELECT o_orderkey, o_custkey FROM orders WHERE o_totalprice > 480000
    # The return to the first context.
    - SELECT DISTINCT l_shipdate FROM lineitem WHERE l_linestatus = 'O'
    - SELECT DISTINCT l_shipdate AS open_on FROM lineitem WHERE l_linestatus IN ('O')
    - SELECT DISTINCT l_shipdate FROM lineitem WHERE l_linestatus IN ('O', 'F')
    - SELECT DISTINCT l_shipdate AS busy_on FROM lineitem WHERE l_linestatus = 'F' OR l_linestatus = 'O'

charts:
  - {name: figure-time, title: "Figures 5 to 7: total time", x: cache.policy, x_label: Replacement policy, y: time}
  - {name: figure-energy, title: "Figures 5 to 7: total energy", x: cache.policy, x_label: Replacement policy, y: energy}
  - {name: figure-money, title: "Figures 5 to 7: total money", x: cache.policy, x_label: Replacement policy, y: money}
