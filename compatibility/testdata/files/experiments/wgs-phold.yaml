# Quaglia and Cortellessa, "On the Processor Scheduling Problem in Time Warp
# Synchronization", sections 6.1 to 6.3. For their scheduler, add
#   --set protocol.scheduler=wgs --set protocol.window=2
format: 1
description: PHOLD with three classes of grain on Myrinet, for comparing schedulers (Quaglia and Cortellessa)

machine:
  name: myrinet
  packet: 40B
procs: 8
end: 20000                # assumed: 190,000 events, where the paper ran two million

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
  name: phold
  lps: 32
  population: 96
  topology: full
  mean: 10
  grain: [10us, 90us, 200us]
  grain_distribution: fixed

baseline: {queue: list}   # assumed: the paper gives no speedups
