name: hive
description: Hive 4.0.1 on Tez and YARN, one worker on two cores
startup_s: 0.7
per_gb_scanned_s: 5.5
per_shuffle_s: 0.3
per_million_rows_s: 0
uplink_mbps: 3.28
sources:
  startup_s: Measured, the median small query at TPC-H scale 0.01.
  per_gb_scanned_s: From one measurement, 9.5 s for a DISTINCT over lineitem at scale 2.
  per_shuffle_s: Assumed.
  per_million_rows_s: Not measured.
  uplink_mbps: LSR paper, Table 1.
