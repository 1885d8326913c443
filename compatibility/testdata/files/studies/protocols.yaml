machine: ../machines/sequent.yaml
end: 1
workload: {name: phold, lookahead: 1}
factors:
  protocol: [seq, tw, cmb, ctw]
