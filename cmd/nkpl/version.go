package main

import (
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"
)

const release = "0.1.0"

// version is the release, and the commit that the binary was built from if Go knew it.
func version() string {
	const shortCommit = 7
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" && len(setting.Value) >= shortCommit {
				return release + "+" + setting.Value[:shortCommit]
			}
		}
	}
	return release
}

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "version",
		Short:             "Print the version",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintln(cmd.OutOrStdout(), "nkpl", version())
			return err
		},
	}
}
