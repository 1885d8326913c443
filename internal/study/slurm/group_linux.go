package slurm

import (
	"os/exec"
	"syscall"
)

// separate starts c in a session of its own. Ending it ends its children too, since a
// site's sbatch is often a wrapper.
func separate(c *exec.Cmd) {
	c.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	c.Cancel = func() error { return syscall.Kill(-c.Process.Pid, syscall.SIGKILL) }
}

// tie keeps a separated command from outliving this process.
func tie(c *exec.Cmd) { c.SysProcAttr.Pdeathsig = syscall.SIGKILL }
