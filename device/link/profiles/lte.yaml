name: lte
description: LTE as measured in 2021
promotion_s: 0.26
promotion_mw: 1210
tail_s: 10
tail_mw: 178
transfer_mw: 420
per_mbps_mw: 15.02
idle_mw: 13
sources:
  promotion_s: Assumed as in 2012.
  promotion_mw: Assumed as in 2012.
  tail_s: Verizon's timer in the data of Narayanan and others, SIGCOMM 2021.
  tail_mw: Assumed; recalled from that paper, and unchecked.
  transfer_mw: Assumed; the 2,719 mW at which the line below starts, less about 2,300 for the rest of the phone.
  per_mbps_mw: The slope of a line fitted to that study's readings of power against throughput.
  idle_mw: The idle modem of the Pixel 6, 3.5 mA by its power profile, at 3.7 V.
assumptions:
  promotion_s: {low: 0.1, high: 0.8, reason: "Up to the 0.8 s that a round trip gains after idling in that data, which includes paging."}
  promotion_mw: {low: 420, high: 1300, reason: "From the power of a slow transfer, to that of 2012's radios."}
  tail_mw: {low: 66, high: 1060, reason: "From the figure recalled for T-Mobile, to that of 2012."}
  transfer_mw: {low: 178, high: 1290, reason: "From the tail's power to that of 2012. The Pixel 6 receives at 733 mW."}
  tail_s: {low: 5, high: 11.6, reason: "From T-Mobile's timer in that data, to that of 2012."}
