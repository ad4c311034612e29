name: htc-one-m7
description: HTC One M7, the handset of the MOCCAD thesis
battery_mah: 2300
cpu_active_ma: 162
cpu_idle_ma: 2.52
network_low_ma: 3.6
network_high_ma: 74
downlink_mbps: 15
round_trip_s: 0.05
scan_per_tuple_s: 0.000048332
analysis_per_inequality_s: 0.000048332
sources:
  battery_mah: Thesis, Table 4.
  cpu_active_ma: Thesis, Table 4.
  cpu_idle_ma: Thesis, Table 4.
  network_low_ma: Thesis, Table 4.
  network_high_ma: Thesis, Table 4.
  downlink_mbps: Thesis, Table 4.
  round_trip_s: Assumed, as usual for Wi-Fi and a server in the same region; the papers give none.
  scan_per_tuple_s: The prototype's constant, which served for both phones.
  analysis_per_inequality_s: Assumed equal to testing one tuple; the thesis does not publish its statistics.
