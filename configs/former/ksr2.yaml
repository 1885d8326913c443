# ksr2 as it was in format 1's first release. Study folders from then go on with it.
format: 1
kind: ksr2
name: ksr2
description: Kendall Square Research KSR-2, cache-only shared memory on slotted rings
checked: Its latencies are the published cycle counts of the KSR-1, and its speed is fitted to one sequential run; it predicts twice the published event rate of GTW on 42 processors.
processors: 64
clock: 40MHz
cycles_per_instruction: 2.55
subcache:
  size: 256KiB
  ways: 2
  block: 2KiB
  subblock: 64B
  latency: 2cycles
  allocation: 26cycles
local_cache:
  size: 32MiB
  ways: 16
  page: 16KiB
  subpage: 128B
  latency: 18cycles
  allocation: 90cycles
ring:
  clock: 40MHz
  processors: 32
  placement: packed
  same_ring: 150cycles
  other_ring: 570cycles
  slots: 24
  upper_slots: 48
lock: 60cycles
