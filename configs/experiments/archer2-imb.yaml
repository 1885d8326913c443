# ARCHER2's allreduce, as EPCC measured it with Intel's MPI Benchmarks (hpc-uk/archer-benchmarks).
# The machine is made from ping-pong times alone. As an experiment, this runs PHOLD on one node.
format: 1
description: ARCHER2, for checking against its allreduce (EPCC)

machine: archer2
procs: 128
workload: {name: phold, lps: 2048, population: 16384, lookahead: 1}
end: 20
