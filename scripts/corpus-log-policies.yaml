name: corpus-log-policies
description: The online policies on recorded dashboard use, with a tight cache

# results.sh names the log and its table. asr-adaptive was developed on the other three users.
dataset: {kind: files}
device: scan-50ns.yaml
workload: {reset: session, users: [u4, u5, u6]}
omit_options: true
sweep:
  cache:
    - {entries: 5}
    - {entries: 10}
    - {entries: 25}
    - {entries: null, size: 5kB}
    - {entries: 8, widen: true}
  cache.policy: [fifo, random, lru, lfu, sieve, s3fifo, saiu, gdsf, hyperbolic, lnc-ra, w-tinylfu, lsr, asr, asr-adaptive]
