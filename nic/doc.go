// Package nic models network cards and the switches between them: Myrinet's
// LANai card under the MFM message layer, and a LogGP card, alone or on a fat tree, dragonfly or torus.
//
// A message's whole journey is worked out when it is sent, by reserving each
// part that it passes in turn. Sends may come out of time order, but by no more
// than [SendLead] times the network's least latency.
package nic
