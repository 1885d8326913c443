# ethernet as it was in format 1's first release. Study folders from then go on with it.
format: 1
kind: cluster
name: ethernet
description: Cluster of 32-core cloud nodes on 100 Gbit/s Ethernet
checked: Its network has a published one-way time and bandwidth; it was not checked against runs on a cluster.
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
  latency: 26us
  send: 1us
  receive: 1us
  bandwidth: 5.9GB/s
  gap: 1.5us
  card_gap: 100ns
  poll: 50ns
