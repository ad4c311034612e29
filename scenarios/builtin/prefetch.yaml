name: prefetch
description: Semantic-driven prefetching against its two baselines, by cache size and share

# Figures 3 and 4 of the paper on semantic-driven prefetching. Its workload was
# not published; this one follows its description of a small ERP system. The
# paper has no NWSA, so the mode is semantic. The rules are mined as it runs.
dataset: {kind: tpch, scale: 0.1}
cache: {mode: semantic, policy: lru, entries: null, size: 1MB}
prefetch: {method: semantic, share: 0.5}
think: 10s
workload:
  generate: {kind: sales, queries: 300, predictability: 0.8}
sweep:
  seed: [1, 2, 3]
  prefetch.method: [none, data, command, semantic]
  cache.size: [125kB, 250kB, 500kB, 1MB, 2MB]
  prefetch.share: [0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.9]

charted_only: true
charts:
  - name: figure-3
    title: "Figure 3: hit ratio by cache size, split evenly"
    x: cache.size
    x_label: Cache size
    y: hit_percent
    where: {prefetch.share: 0.5}
    log_x: true
  - name: figure-4
    title: "Figure 4: hit ratio by prefetched share of 1 MB"
    x: prefetch.share
    x_label: Share of the cache for prefetched answers
    y: hit_percent
    where: {cache.size: 1MB}
