# 16 cores of an AWS Graviton2, on which Travis Downs timed contended counters and locks
# (travisdowns/concurrency-hierarchy-bench). As an experiment, this runs PHOLD on them.
format: 1
description: Graviton2, for checking against its atomics and spin locks (Downs)

machine:
  name: multicore            # for the keys that make no difference here
  clock: 2.5GHz              # sourced: Downs
  atomic: 13.25cycles        # sourced: 5.3ns on one thread
  transfer:
    same_group: 47ns         # sourced: nviennot/core-to-core-latency
    other_group: 47ns        # assumed: there is one group
procs: 16
workload: {name: phold, lps: 2048, population: 16384, lookahead: 1}
end: 20
