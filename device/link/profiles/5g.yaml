name: 5g
description: 5G in the low band, on an LTE core, as measured in 2021
promotion_s: 0.26
promotion_mw: 1210
tail_s: 10.6
tail_mw: 249
transfer_mw: 580
per_mbps_mw: 15.36
idle_mw: 13
sources:
  promotion_s: Assumed as in 2012.
  promotion_mw: Assumed as in 2012.
  tail_s: The tails of 10.5 to 10.7 s in the data of Narayanan and others, SIGCOMM 2021.
  tail_mw: Assumed; recalled from that paper, and unchecked.
  transfer_mw: Assumed; the 2,883 mW at which the line below starts, less about 2,300 for the rest of the phone.
  per_mbps_mw: The slope of a line fitted to that study's readings of power against throughput.
  idle_mw: The idle modem of the Pixel 6, 3.5 mA by its power profile, at 3.7 V.
assumptions:
  promotion_s: {low: 0.1, high: 1.8, reason: "Up to the 1.8 s that the phone spends on LTE before 5G starts, in that data."}
  promotion_mw: {low: 580, high: 1300, reason: "From the power of a slow transfer, to that of 2012's radios."}
  tail_mw: {low: 178, high: 1092, reason: "From the figure recalled for LTE, to that for millimetre waves."}
  transfer_mw: {low: 249, high: 1290, reason: "From the tail's power to that of 2012. The Pixel 6 receives at 733 mW."}
