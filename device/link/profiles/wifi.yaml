name: wifi
description: Wi-Fi that stays associated, and dozes a quarter of a second after the last packet
promotion_s: 0
promotion_mw: 0
tail_s: 0.25
tail_mw: 403
transfer_mw: 403
per_mbps_mw: 0
idle_mw: 20
sources:
  promotion_s: &aro The profile WiFi.conf of AT&T's Video Optimizer.
  promotion_mw: *aro
  tail_s: *aro
  tail_mw: Assumed equal to the transfer's, for that profile has one active power.
  transfer_mw: *aro
  per_mbps_mw: In that profile the rate does not matter.
  idle_mw: That profile's standby.
assumptions:
  tail_mw: {low: 119, high: 403, reason: "From the figure recalled of Huang and others (2012), to the power of a transfer."}
