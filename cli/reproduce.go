package cli

import "github.com/spf13/cobra"

func (a *app) reproduceCommands() []*cobra.Command { return nil }
