procs: 2
end: 5
workload: {name: phold, lps: 8, population: 32, lookahead: 0.5}
