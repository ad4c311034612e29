name: corpus-policies
description: The online policies on the TPC-H workloads of the papers' authors

# results.sh names the files.
dataset: {kind: tpch, scale: 1}
workload: {skip_invalid: true}
omit_options: true
sweep:
  cache.entries: [3, 10]
  cache.policy: [fifo, random, lru, lfu, sieve, s3fifo, saiu, gdsf, hyperbolic, lnc-ra, w-tinylfu, lsr, asr, asr-adaptive]
