format: 1
description: A study in which one factor applies to only some runs, and cmb fails for want of lookahead
machine: ../machines/myrinet.yaml
end: 5
seed: 5
workload: {name: phold, lps: 8, population: 32, grain: 20us}
replications: 2
factors:
  protocol: [seq, tw, cmb]
  procs: [2, 4]
