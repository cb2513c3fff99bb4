package main

import (
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"nkpl/lsp"
)

func newLSPCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "lsp",
		Short: "Run the language server on standard input and output",
		Long: `Run the language server on standard input and output.

An editor starts this command: it is not for use at a prompt. The server ends
when the editor does.`,
		Args: cobra.NoArgs,
		RunE: runLSP,
	}
	command.Flags().Bool("stdio", false, "accepted for the editors that pass it, and ignored")
	return command
}

func runLSP(command *cobra.Command, _ []string) error {
	ctx, stop := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	go manageMemory(ctx)
	err := lsp.Serve(ctx, command.InOrStdin(), command.OutOrStdout(), command.Root().Version)
	if errors.Is(err, lsp.ErrNoShutdown) {
		return exitFailed // as the protocol asks
	}
	return err
}
