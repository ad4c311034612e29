name: corpus-links
description: Recorded dashboard use on recorded links

# results.sh names the log, its table and the links.
dataset: {kind: files}
device: scan-50ns.yaml
cloud: {uplink_mbps: 0}
cache: {entries: 20}
link: {patience: 20s}
workload: {reset: session}
omit_options: true
sweep:
  link: [{radio: paper}]
  cache: [{mode: none}, {policy: lru}, {policy: lfu}, {policy: lsr}, {policy: asr-adaptive}, {policy: lru, widen: true}]
  prefetch.method: [none, semantic]

charted_only: true
charts:
  - {name: energy, x: link, y: energy, where: {prefetch.method: none}}
  - {name: prefetching, x: link, y: energy, where: {cache: "{policy: lru}"}}
