# infiniband as it was in format 1's first release. Study folders from then go on with it.
format: 1
kind: cluster
name: infiniband
description: Cluster of 32-core nodes on 100 Gbit/s InfiniBand
checked: Its network has published LogGP parameters; it was not checked against runs on a cluster.
processors: 256
clock: 3GHz
cycles_per_instruction: 0.5
cores_per_node: 32
line: 64B
caches:
  - size: 32KiB
    ways: 8
    latency: 4cycles
    shared_by: 1
  - size: 512KiB
    ways: 8
    latency: 12cycles
    shared_by: 1
  - size: 32MiB
    ways: 16
    latency: 48cycles
    shared_by: 8
memory:
  latency: 100ns
  bandwidth: 160GB/s
misses_in_flight: 16
write_hidden: 0.7
same_node:
  latency: 150ns
  send: 60ns
  receive: 60ns
  bandwidth: 10GB/s
network:
  latency: 1.3us
  send: 150ns
  receive: 150ns
  bandwidth: 11.6GB/s
  gap: 1.5us
  card_gap: 20ns
  poll: 30ns
