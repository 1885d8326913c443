# cm5-nmap as it was in format 1's first release. Study folders from then go on with it.
format: 1
kind: cluster
name: cm5-nmap
description: A CM-5 with the slow messages and simulator of Ferscha's predictions
checked: It is fitted to Ferscha's predictions for 2 and 8 processors, and checked against those for 32; it stands for no real machine.
processors: 64
clock: 32MHz
cycles_per_instruction: 1.5
cores_per_node: 1
line: 32B
caches:
  - size: 64KiB
    ways: 1
    latency: 2cycles
    shared_by: 1
memory:
  latency: 800ns
  bandwidth: 100MB/s
misses_in_flight: 1
write_hidden: 0
network:
  latency: 93.8us
  send: 156us
  receive: 156us
  bandwidth: 8.7MB/s
  gap: 4us
  card_gap: 4us
  poll: 2us
costs:
  handle: 205us
  "null": 0us
  channel: 20.9us
  reduce: 92.9us
  cancel: 62.7us
  copy_word: 0.781us
  restore_word: 0.781us
