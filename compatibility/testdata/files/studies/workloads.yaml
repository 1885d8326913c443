machine: ../machines/sequent.yaml
protocol: seq
end: 1
factors:
  workload: [phold, flow, pcs, mobile, torus, multistage, ../models/graph.yaml, ../models/recorded.csv]
