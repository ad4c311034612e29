name: corpus-trimming
description: Trimming full against paper, on the TPC-H workloads of the papers' authors

# results.sh names the files. tpch_part_q6 is left out, since every query of it has a slip.
dataset: {kind: tpch, scale: 1}
workload: {skip_invalid: true}
sweep:
  cache:
    - {trimming: paper}
    - {trimming: full}
    - {trimming: full, widen: true}
