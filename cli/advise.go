package cli

import "github.com/spf13/cobra"

func (a *app) adviseCommands() []*cobra.Command { return nil }
