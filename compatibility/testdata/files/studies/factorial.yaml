# The seven two-level factors of Ferscha's design, on a short run of his model.
# Each protocol is multiplied only by its own settings: (8 + 4) x 4 combinations.
format: 1
description: Which options of Time Warp and CMB matter, in a 2^k design after Ferscha
machine: cm5-nmap
procs: 8
end: 4000
workload: flow
replications: 3
factors:
  protocol: [tw, cmb]
  protocol.cancellation: [aggressive, lazy]
  protocol.saving: [copy, incremental]
  protocol.optimism: [none, memory]
  protocol.nulls: [receiver, sender]
  protocol.gvt: [false, true]
  workload.tokens: [1, 5]
  workload.variance: [0.01, 25]
