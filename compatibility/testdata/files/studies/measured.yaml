machine: ../machines/calibrated.yaml
end: 3
factors:
  procs: [1, 2]
