# Quaglia and Cortellessa, "On the Processor Scheduling Problem in Time Warp
# Synchronization", section 7. For their scheduler, add
#   --set protocol.scheduler=wgs --set protocol.window=1
format: 1
description: A mobile telephone system on Myrinet, for comparing schedulers (Quaglia and Cortellessa)

machine:
  name: myrinet
  packet: 64B
procs: 8
end: 4000                 # assumed: 85,000 events at 16 cells, where the paper ran two million

protocol:
  name: tw
  scheduler: ltf
  cancellation: aggressive
  saving: copy
  queue: list
  queues: lp              # each LP has its own list, under either scheduler
  allocator: malloc
  batch: 1                # assumed: the card is polled before every event

workload:
  name: mobile
  cells: 16               # assumed: in a near square, each node with a compact patch
  channels: 100
  interarrival: 2
  holding: 120
  fast_residence: 180
  slow_residence: 1800
  grain: [15us, 20us, 400us]  # assumed: an allocation's work grows linearly with the busy channels
  channel_state: 32B      # assumed: the paper gives no state size

baseline: {queue: list}   # assumed: the paper gives no speedups
