name: lte-2012
description: LTE as measured in 2012, with a long and hungry tail
promotion_s: 0.2601
promotion_mw: 1210.7
tail_s: 11.576
tail_mw: 1060
transfer_mw: 1288.04
per_mbps_mw: 51.97
idle_mw: 0
sources:
  promotion_s: &huang >-
    Huang and others, "A Close Examination of Performance and Power Characteristics of 4G LTE Networks", MobiSys 2012, as quoted
    by others. The LTE profile of AT&T's Video Optimizer is within 7% of each power.
  promotion_mw: *huang
  tail_s: *huang
  tail_mw: *huang
  transfer_mw: *huang
  per_mbps_mw: *huang
  idle_mw: Assumed; not among the figures quoted.
assumptions:
  idle_mw: {low: 0, high: 13, reason: "Up to the idle modem of the Pixel 6, 3.5 mA by its power profile."}
