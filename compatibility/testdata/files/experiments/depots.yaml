machine: sequent
handler: 120instr
seed: 3
protocol: {name: tw, window: 2}
workload: {name: depots, routing: random, ledger: 1KiB}
