# The three parallel protocols on one queueing network, as the machine grows.
format: 1
description: Speedup curves of Time Warp, CMB and time windows on the KSR-2
machine: ksr2
end: 100
workload: {name: phold, lps: 256, population: 1024, topology: torus, lookahead: 0.5, mean: 5, grain: 50us}
replications: 3
factors:
  protocol: [tw, cmb, ctw]
  procs: [2, 4, 8, 16]
