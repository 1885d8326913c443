format: 1
machine: ../machines/myrinet.yaml
to: a ping and a run
evaluations: 3
length: 0.5
parameters:
  - {key: [mfm.send, mfm.receive], from: 300cycles, to: 1800cycles}
  - {key: mfm.window, from: 4, to: 16, whole: true}
measurements:
  - {set: [machine.processors=2], metric: one_way_latency, value: 20us, weight: 2}
  - {experiment: ../experiments/small.yaml, set: [seed=2], metric: event_rate, value: 2e5}
