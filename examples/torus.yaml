format: 1
description: Tokens of two types that circle a torus, after Ferscha's case study
end: 50000
state: 256B
types: [eastbound, northbound]

nodes:
  crossing: {count: 32, width: 8, work: 20us}

arcs:
  - {from: crossing, to: crossing, type: eastbound, topology: east, delay: &hop {normal: 100, deviation: 5, min: 70}}
  - {from: crossing, to: crossing, type: northbound, topology: north, delay: *hop}

first:
  - {node: crossing, type: eastbound, count: 5, at: *hop}
  - {node: crossing, type: northbound, count: 5, at: *hop}
