// Command nkpl verifies NetKAT networks written in NKPL, in a terminal or as a
// language server.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
)

// An exitStatus ends the process with that status and no further message.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// The exit statuses other than success. They are part of the public interface.
const (
	exitFailed  exitStatus = 1
	exitError   exitStatus = 2
	exitUnknown exitStatus = 3
)

// subcommands is filled by the file that defines each one.
var subcommands []func() *cobra.Command

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "nkpl",
		Short:         "Verify NetKAT networks written in NKPL",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, subcommand := range subcommands {
		root.AddCommand(subcommand())
	}
	return root
}

func main() {
	err := newRootCommand().Execute()
	var status exitStatus
	if err != nil && !errors.As(err, &status) {
		fmt.Fprintln(os.Stderr, "nkpl:", err)
		status = exitError
	}
	os.Exit(int(status))
}
