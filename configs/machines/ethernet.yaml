# A cluster of EPYC Milan nodes on cloud Ethernet, with MPI over TCP and one process on each core.
#
# Sources: osu_latency between two nodes of Google's Kubernetes Engine, from the performance
# study of Converged Computing. The others were measured by EPCC (hpc-uk/archer-benchmarks).
format: 1
kind: cluster
name: ethernet
description: Cluster of 32-core cloud nodes on Ethernet, over TCP
checked: Its times between two nodes are measured ones; its message rate and its nodes are assumed, and it was not checked against runs on a cluster.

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
  latency: 25.6us            # fitted: with the overheads, to osu_latency's 31.8us
  send: 3.1us                # measured: half of the 6.2us that Open MPI takes over TCP within one computer
  receive: 3.1us             # measured: the other half
  bandwidth: 1.87GB/s        # sourced: osu_latency, from 2MiB to 4MiB
  gap: 3.1us                 # assumed: no more than the send
  card_gap: 200ns            # assumed: 5 million packets a second through one card
  poll: 820ns                # measured: Open MPI over TCP, likewise
eager_limit: 65535B          # sourced: osu_latency steps up at 64KiB
size_delay:
  network:
    - {size: 32B, delay: 300ns}     # sourced: osu_latency, less the time above and the rendezvous
    - {size: 64B, delay: 3.1us}     # sourced: likewise
    - {size: 1KiB, delay: 5.7us}    # sourced: likewise
    - {size: 8KiB, delay: 14.7us}   # sourced: likewise
    - {size: 32KiB, delay: 33us}    # sourced: likewise
    - {size: 128KiB, delay: 70us}   # sourced: likewise
