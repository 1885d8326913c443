# Four nodes of eight cores, so that most remote events cross the network.
format: 1
description: When a cluster's network matters, by the work in an event and the share of remote events
procs: 32
end: 10
protocol: tw
workload: {name: phold, lps: 256, population: 1024, lookahead: 0.1, mean: 1}
replications: 3
machine: {cores_per_node: 8}
factors:
  machine: [ethernet, infiniband]
  workload.grain: [1us, 3us, 10us]
  workload.remote: [0.1, 0.9]
