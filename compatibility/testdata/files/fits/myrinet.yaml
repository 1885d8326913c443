# Fits the Myrinet cluster to the delivery time of Quaglia and Cortellessa, and to
# Quaglia's event rate for ETA on four nodes.
format: 1
machine: myrinet
to: the delivery time, and ETA's event rate on four nodes
published: [wgs-phold, eta-ring]
evaluations: 1
length: 0.002

parameters:
  # 1 to 6us: the first paper has "few microseconds" of processor time for a message.
  - {key: [mfm.send, mfm.receive], from: 300cycles, to: 1800cycles}
  # 2 to 9us for the card's control program at each end.
  - {key: [lanai.send, lanai.receive], from: 66cycles, to: 300cycles}
