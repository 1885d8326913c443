format: 1
description: Every key of an experiment, and of Time Warp, away from its default
machine: {name: ../machines/ksr2.yaml, processors: 8, costs: {handle: 200instr}}
procs: 3
end: 10
seed: 7
placement: round_robin
handler: 2us+50instr
baseline: {queue: splay}
protocol:
  name: tw
  cancellation: lazy
  saving: periodic
  interval: 3
  unit: processor
  optimism: reta
  lead: 4
  scale: 5us
  broadcast: true
  barrier: 5
  scheduler: wgs
  window: 2
  grain: learned
  guard: true
  queue: skew
  queues: lp
  batch: 4
  gvt: tree
  gvt_period: 50
  transport: direct
  buffers: 500
  pools: receiver
  allocator: malloc
  block_below: 0.2
  resume_at: 0.5
workload:
  name: phold
  lps: 16
  population: 32
  topology: hypercube
  remote: 0.75
  lookahead: 0.25
  mean: 2
  grain: [10us, 900instr]
  grain_distribution: exponential
  state: 1KiB
