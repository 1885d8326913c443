# Fits what messages and the engines' steps cost to the 96 event rates of Ferscha's
# factorial study on 2 and 8 processors. His cost tables are not published, so the
# ranges are wide: up to some 10,000 instructions.
format: 1
machine: cm5-nmap
to: Ferscha's event rates on 2 and 8 processors
published: factorial-torus
length: 0.15
evaluations: 90

parameters:
  - {key: costs.handle, from: 20us, to: 400us}    # simulate one event
  - {key: costs.null, from: 0us, to: 400us}       # make a null message or a request
  - {key: costs.channel, from: 0us, to: 80us}     # examine one channel's buffer
  - {key: costs.reduce, from: 0us, to: 400us}     # work on a GVT packet
  - {key: [network.send, network.receive], from: 37us, to: 400us}
  - {key: network.latency, from: 6us, to: 600us}
  - {key: poll_per_peer, from: 0us, to: 20us}     # look at one processor's buffer
  - {key: [costs.copy_word, costs.restore_word], from: 0.1us, to: 2us}  # copy 8 bytes of state
