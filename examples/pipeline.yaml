format: 1
description: An open pipeline in which frames are split into tiles, and some are dropped
end: 1000

nodes:
  camera: 8
  splitter: {count: 8, work: 2000instr}
  worker: {count: 32, work: {uniform: [4000instr, 12000instr]}}
  store: 4

arcs:
  - {from: camera, to: splitter, topology: same, delay: 0.5}
  - {from: splitter, to: worker, topology: same, copies: all, delay: {triangular: [0.5, 1, 3]}}
  - {from: worker, to: store, weight: 9, delay: {exponential: 2, min: 0.5}}
  - {from: worker, to: store, weight: 1, copies: 0, delay: 0} # dropped

first:
  - {node: camera, every: {exponential: 2.5}}
