format: 1
description: Clients whose requests pass a tier of servers and, sometimes, a database
end: 2000
state: 256B
types: [request, query, reply, entry]

nodes:
  client: {count: 64, work: 5us}
  server: {count: 16, work: {request: {exponential: 30us}, reply: 10us}}
  database: {count: 4, work: {lognormal: 80us, deviation: 40us}}
  log: 4 # no arc leaves it, so it is a sink

arcs:
  - {from: client, to: server, becomes: request, delay: {exponential: 20, min: 2}}
  # Three requests in four are answered at once.
  - {from: server, to: client, type: request, becomes: reply, weight: 3, delay: {uniform: [1, 2]}}
  - {from: server, to: database, type: request, becomes: query, weight: 1, delay: 1}
  - {from: server, to: log, type: request, becomes: entry, always: true, topology: same, delay: 5}
  - {from: database, to: server, becomes: reply, delay: {gamma: 6, deviation: 2, min: 1}}
  - {from: server, to: client, type: reply, delay: {uniform: [1, 2]}}

first:
  - {node: client, type: reply, count: 2, at: {uniform: [0, 20]}}
