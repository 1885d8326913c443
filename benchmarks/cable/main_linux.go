// Command cable joins two new network interfaces, and delays every packet between them. It stands
// in for a long link where the kernel has no netem. .ci/mpi uses it, in namespaces of its own.
//
//	cable 1ms near far
package main

import (
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

func main() {
	fmt.Fprintln(os.Stderr, "cable:", run(os.Args[1:]))
	os.Exit(1)
}

func run(args []string) error {
	if len(args) != 3 {
		return errors.New("give the delay, and the names of the two interfaces")
	}
	delay, err := time.ParseDuration(args[0])
	if err != nil {
		return err
	}
	var ends [2]end
	for i, name := range args[1:] {
		if ends[i].device, err = create(name); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return relay(&ends, delay)
}

// end is an interface, with the packets that are on their way from it.
type end struct {
	device  int
	packets []packet
}

type packet struct {
	due  time.Time
	data []byte
}

func create(name string) (int, error) {
	request, err := unix.NewIfreq(name)
	if err != nil {
		return 0, err
	}
	device, err := unix.Open("/dev/net/tun", unix.O_RDWR|unix.O_NONBLOCK, 0)
	if err != nil {
		return 0, err
	}
	request.SetUint16(unix.IFF_TUN | unix.IFF_NO_PI)
	return device, unix.IoctlIfreq(device, unix.TUNSETIFF, request)
}

// relay sleeps between packets, since it shares the cores with those who send them.
func relay(ends *[2]end, delay time.Duration) error {
	buffer := make([]byte, 1<<16)
	watched := []unix.PollFd{{Fd: int32(ends[0].device), Events: unix.POLLIN}, {Fd: int32(ends[1].device), Events: unix.POLLIN}}
	for {
		wait := time.Second
		for i := range ends {
			from, to := &ends[i], &ends[1-i]
			for n, err := unix.Read(from.device, buffer); err == nil; n, err = unix.Read(from.device, buffer) {
				from.packets = append(from.packets, packet{time.Now().Add(delay), append([]byte(nil), buffer[:n]...)})
			}
			for ; len(from.packets) > 0 && time.Until(from.packets[0].due) <= 0; from.packets = from.packets[1:] {
				_, _ = unix.Write(to.device, from.packets[0].data) // an interface that is down loses it, as a cable would
			}
			if len(from.packets) > 0 {
				wait = min(wait, max(time.Until(from.packets[0].due), 0))
			}
		}
		limit := unix.NsecToTimespec(wait.Nanoseconds())
		if _, err := unix.Ppoll(watched, &limit, nil); err != nil && !errors.Is(err, unix.EINTR) {
			return err
		}
	}
}
