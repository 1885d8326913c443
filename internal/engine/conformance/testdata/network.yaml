# A machine of round numbers, for times that can be worked out on paper.
format: 1
kind: cluster
name: network
description: A cluster on which an instruction takes 1ns and a byte 10ns
checked: Every value is assumed.
processors: 4
clock: 1GHz
cycles_per_instruction: 1
cores_per_node: 1
line: 64B
caches: [{size: 1MiB, ways: 8, latency: 1cycles, shared_by: 1}]
memory: {latency: 11ns, bandwidth: 100GB/s}
misses_in_flight: 1
write_hidden: 0
network: {latency: 500us, send: 30us, receive: 20us, bandwidth: 100MB/s, gap: 1us, card_gap: 1us, poll: 100ns}
costs: {poll: 2instr, post: 6instr, accept: 7instr}
