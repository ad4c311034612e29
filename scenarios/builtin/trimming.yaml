name: trimming
description: Trimming full against paper, for an analyst who drills, sorts, sums and joins

# This workload was written to show what full can reuse, so it favours full.
dataset: {kind: tpch, scale: 0.1}
workload:
  queries:
    # Two ranges, then one across both, a narrower one on another column, and a top ten.
    - SELECT o_orderkey, o_orderdate, o_totalprice, o_orderpriority FROM orders WHERE o_orderdate BETWEEN '1995-01-01' AND '1995-01-31'
    - SELECT o_orderkey, o_orderdate, o_totalprice, o_orderpriority FROM orders WHERE o_orderdate BETWEEN '1995-02-01' AND '1995-02-28'
    - SELECT o_orderkey, o_totalprice FROM orders WHERE o_orderdate BETWEEN '1995-01-20' AND '1995-02-10'
    - SELECT o_orderkey FROM orders WHERE o_orderdate BETWEEN '1995-01-01' AND '1995-01-31' AND o_totalprice > 200000
    - SELECT o_orderkey, o_totalprice FROM orders WHERE o_orderdate BETWEEN '1995-02-01' AND '1995-02-28' ORDER BY o_totalprice DESC LIMIT 10
    - SELECT o_orderpriority, avg(o_totalprice) FROM orders WHERE o_orderdate BETWEEN '1995-01-01' AND '1995-02-28' GROUP BY o_orderpriority
    # A missing column, fetched by key.
    - SELECT c_custkey, c_name, c_address, c_comment FROM customer WHERE c_nationkey = 3
    - SELECT c_name, c_address, c_comment, c_phone FROM customer WHERE c_nationkey = 3
    - SELECT c_name FROM customer WHERE c_nationkey = 3 AND c_comment LIKE '%express%'
    # Roll-ups, and a range that grows.
    - SELECT l_shipmode, l_returnflag, sum(l_quantity), count(*) FROM lineitem GROUP BY l_shipmode, l_returnflag
    - SELECT l_shipmode, sum(l_quantity) FROM lineitem GROUP BY l_shipmode
    - SELECT count(*) FROM lineitem WHERE l_returnflag = 'R'
    - SELECT l_linestatus, avg(l_discount) FROM lineitem WHERE l_shipdate <= '1998-08-01' GROUP BY l_linestatus
    - SELECT l_linestatus, avg(l_discount) FROM lineitem WHERE l_shipdate <= '1998-09-01' GROUP BY l_linestatus
    - SELECT l_linestatus, avg(l_discount) FROM lineitem WHERE l_shipdate <= '1998-10-01' GROUP BY l_linestatus
    # A join, and narrower queries on it.
    - SELECT s_name, s_acctbal, n_name FROM supplier JOIN nation ON s_nationkey = n_nationkey WHERE s_acctbal > 5000
    - SELECT s_name FROM nation, supplier WHERE n_nationkey = s_nationkey AND s_acctbal > 8000 AND n_name = 'PERU'
    - SELECT n_name, max(s_acctbal) FROM supplier JOIN nation ON s_nationkey = n_nationkey WHERE s_acctbal > 5000 GROUP BY n_name

sweep:
  cache:
    - {trimming: paper}
    - {trimming: full}
    - {trimming: full, widen: true}
expect:
  - "time[{trimming: full}] < time[{trimming: paper}]"
