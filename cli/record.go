package cli

import "github.com/spf13/cobra"

func (a *app) recordAttachments(*cobra.Command) []attachment { return nil }
