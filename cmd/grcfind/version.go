package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// release is the version of the binary and of the Python package. Pyomo needs it dotted, and first.
const release = "0.3.0"

func version() string {
	details := runtime.GOOS + "/" + runtime.GOARCH
	if id := commit(); id != "" {
		details += fmt.Sprintf(", commit %.12s", id)
	}
	return fmt.Sprintf("%s (%s)", release, details)
}

// commit returns the revision that the binary was built from, if the build recorded it.
func commit() string {
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range build.Settings {
			if setting.Key == "vcs.revision" {
				return setting.Value
			}
		}
	}
	return ""
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Args: arguments(0, 0), Short: "Print the version",
		Run: func(*cobra.Command, []string) { fmt.Println("grcfind", version()) },
	}
}
