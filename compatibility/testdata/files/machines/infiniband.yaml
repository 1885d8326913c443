# A cluster of EPYC Milan nodes on 100Gbit/s InfiniBand, one process on each core.
# The name `cluster` also means this file.
#
# Source: the LogGP settings for Azure HPC in the artifact of De Sensi et al.,
# "Noise in the Clouds". Trust their sum more than any one of them.
format: 1
kind: cluster
name: infiniband
description: Cluster of 32-core nodes on 100 Gbit/s InfiniBand
checked: Its network has published LogGP parameters; it was not checked against runs on a cluster.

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
  latency: 150ns             # assumed: a queue in shared memory
  send: 60ns                 # assumed: a light MPI
  receive: 60ns              # assumed: a light MPI
  bandwidth: 10GB/s          # assumed: one core copying
network:
  latency: 1.3us             # sourced: L
  send: 150ns                # sourced: o
  receive: 150ns             # sourced: o
  bandwidth: 11.6GB/s        # sourced: G of 0.086ns for each byte
  gap: 1.5us                 # sourced: g, here for each process
  card_gap: 20ns             # assumed: 50 million messages a second through one card
  poll: 30ns                 # assumed: a look at a completion queue
