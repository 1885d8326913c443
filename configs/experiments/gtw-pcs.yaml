# Das, Fujimoto, Panesar, Allison and Hybinette, "GTW: A Time Warp System for
# Shared Memory Multiprocessors" (1994), section 4.
format: 1
description: A cellular network under Georgia Tech Time Warp on the KSR-2 (Das et al.)

simulator:
  name: gtw
  optional: true          # natively, or under a protocol that GTW lacks, twemu's own engines run

machine:
  name: ksr2
  ring: {processors: 31}  # as in the paper: one ring below 32 processors, two from 32
procs: 42
end: 2400                 # assumed: half a million events, where the paper ran millions

protocol: tw              # with the settings that `twemu show gtw` prints

workload:
  name: pcs
  width: 64
  height: 32
  portables: 25           # "over 50,000" in all
  mobility: 0.04          # 1/25; the paper also has 1/9 and 1/5
  grain: 30us
  channels: 10            # assumed, like the next two: the values of ROSS's PCS model
  holding: 180
  call_interval: 360

baseline: {queue: splay}
