package cli

import "github.com/spf13/cobra"

func (a *app) picturesAttachments(*cobra.Command) []attachment { return nil }
