name: 3g
description: UMTS on a Samsung i997, whose tail is the state DCH and then FACH
promotion_s: 2
promotion_mw: 650
tail_s: 4
tail_mw: 1300
low_tail_s: 10
low_tail_mw: 300
low_promotion_s: 1.5
low_promotion_mw: 800
transfer_mw: 1300
per_mbps_mw: 0
idle_mw: 0
sources:
  promotion_s: &aro The profile i997.conf of AT&T's Video Optimizer.
  promotion_mw: *aro
  tail_s: *aro
  tail_mw: *aro
  low_tail_s: *aro
  low_tail_mw: *aro
  low_promotion_s: *aro
  low_promotion_mw: *aro
  transfer_mw: The same profile's power in DCH.
  per_mbps_mw: In that profile the rate does not matter.
  idle_mw: Assumed.
assumptions:
  idle_mw: {low: 0, high: 13, reason: "Up to the idle modem of the Pixel 6, 3.5 mA by its power profile."}
