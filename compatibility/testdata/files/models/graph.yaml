format: 1
description: Every key, distribution and topology of a graph
end: 60
grain: 3us
state: 64B
types: [request, reply]

nodes:
  source: 2
  cell: {count: 8, width: 4, work: {request: {exponential: 30us}, reply: 1200instr}}
  server: {count: 4, work: {uniform: [1us, 2us]}}
  log: 1

arcs:
  - {from: source, to: cell, delay: 1}
  - {from: cell, to: cell, topology: full, delay: {fixed: 2}}
  - {from: cell, to: cell, topology: next, delay: {uniform: [1, 3]}}
  - {from: cell, to: cell, topology: previous, delay: {triangular: [1, 2, 5]}}
  - {from: cell, to: cell, topology: ring, delay: {exponential: 2, min: 0.5}}
  - {from: cell, to: cell, topology: east, delay: {lognormal: 2, deviation: 3, min: 0.5}}
  - {from: cell, to: cell, topology: west, delay: {gamma: 2, deviation: 1, min: 0.5}}
  - {from: cell, to: cell, topology: north, delay: &hop {normal: 2, deviation: 1, min: 1}}
  - {from: cell, to: cell, topology: south, delay: *hop}
  - {from: cell, to: cell, topology: torus, delay: *hop}
  - {from: cell, to: cell, topology: grid, delay: *hop}
  - {from: cell, to: cell, topology: hypercube, delay: *hop}
  - {from: cell, to: server, topology: same, type: request, weight: 3, delay: 1}
  - {from: cell, to: log, type: reply, weight: 4, copies: 0, delay: 0}
  - {from: server, to: cell, topology: same, becomes: reply, copies: all, delay: 1}
  - {from: server, to: log, always: true, copies: 2, delay: 5}

first:
  - {node: source, type: request, every: {exponential: 2.5}}
  - {node: cell, type: reply, count: 2, at: {uniform: [0, 5]}}
