# Two Cascade Lake nodes of Cambridge's CSD3, as StackHPC measured them with the OSU benchmarks
# (stackhpc/hpc-tests), with 32 processes on each. As an experiment, this runs PHOLD on them.
format: 1
description: CSD3, for checking against its message rates and allreduce (StackHPC)

machine:
  name: infiniband           # whose network is this one; no time within a node of CSD3 is known
  processors: 64             # sourced: as in the allreduce
  cores_per_node: 32         # sourced: likewise, of 56
procs: 64
workload: {name: phold, lps: 2048, population: 16384, lookahead: 1}
end: 20
