# A machine of round numbers, for times that can be worked out on paper.
format: 1
kind: sequent
name: bus
description: Shared memory on which an instruction takes 20ns and a miss 500ns more than a hit
checked: Every value is assumed.
processors: 4
clock: 100MHz
cycles_per_instruction: 2
cache: {size: 4KiB, ways: 4, line: 32B, latency: 1cycles}
bus: {clock: 100MHz, width: 32B, miss: 51cycles, invalidate: 21cycles}
atomic: 30cycles
costs:
  handle: 100instr
  loop: 10instr
  dequeue: 20instr
  free: 5instr
  allocate: 15instr
  enqueue: 25instr
  poll: 2instr
  post: 6instr
  accept: 7instr
  lock: 4instr
