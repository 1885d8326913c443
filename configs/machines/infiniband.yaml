# A cluster of EPYC Milan nodes on 100Gbit/s InfiniBand, one process on each core.
# The name `cluster` also means this file.
#
# Sources: the network is that of Cambridge's CSD3, as StackHPC measured it with the OSU
# benchmarks (stackhpc/hpc-tests). The others were measured by EPCC (hpc-uk/archer-benchmarks).
format: 1
kind: cluster
name: infiniband
description: Cluster of 32-core nodes on 100 Gbit/s InfiniBand
checked: Its network is that of CSD3, whose message rates and allreduce on two nodes it meets within 22%; its nodes are assumed, and no simulation was timed there.

processors: 256              # assumed: 8 nodes; the model takes 4096
clock: 3GHz                  # assumed: between base and boost
cycles_per_instruction: 0.5  # assumed: integer code with many branches
cores_per_node: 32           # assumed: one socket

line: 64B                    # assumed: as on every x86 of today
caches:
  - size: 32KiB              # assumed: Zen 3
    ways: 8                  # assumed: Zen 3
    latency: 4cycles         # assumed: Zen 3
    shared_by: 1             # assumed: one thread on each core
  - size: 512KiB             # assumed: Zen 3
    ways: 8                  # assumed: Zen 3
    latency: 12cycles        # assumed: Zen 3
    shared_by: 1             # assumed: one thread on each core
  - size: 32MiB              # assumed: Zen 3
    ways: 16                 # assumed: Zen 3
    latency: 48cycles        # assumed: Zen 3
    shared_by: 8             # assumed: a group of cores
memory:
  latency: 100ns             # assumed: DDR4 behind an I/O die
  bandwidth: 160GB/s         # assumed: eight channels of DDR4-3200 at about 80% of their peak
misses_in_flight: 16         # assumed: with the help of the prefetcher
write_hidden: 0.7            # assumed: a deep store buffer

same_node:
  latency: 510ns             # fitted: with the overheads, to 0.7us, the mean between two cores of a node of ARCHER, ARCHER2 and Athena
  send: 90ns                 # assumed: a light MPI
  receive: 90ns              # assumed: a light MPI
  bandwidth: 13GB/s          # sourced: ping-pong within a node of Athena
network:
  latency: 760ns             # fitted: with the overheads, to osu_latency's 0.97us
  send: 100ns                # assumed: two thirds of the gap
  receive: 100ns             # assumed: likewise
  bandwidth: 12.3GB/s        # sourced: osu_bw
  gap: 147ns                 # sourced: one pair sends 6.5 million short messages a second in osu_bw, and 7.0 in osu_mbw_mr
  card_gap: 11.3ns           # fitted: to the 99 and 79 million a second of 16 and 32 pairs
  poll: 30ns                 # assumed: a look at a completion queue
size_delay:
  network:
    - {size: 128B, delay: 140ns}    # sourced: osu_latency, less the time above
    - {size: 256B, delay: 360ns}    # sourced: likewise
    - {size: 1KiB, delay: 550ns}    # sourced: likewise
    - {size: 4KiB, delay: 1.73us}   # sourced: likewise
    - {size: 16KiB, delay: 3.59us}  # sourced: likewise
    - {size: 64KiB, delay: 5us}     # sourced: likewise
