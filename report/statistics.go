package report

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/internal/plain"
)

// StatisticsText writes a table of what each plug-in and rule cost and found. It writes nothing for nil.
func StatisticsText(w io.Writer, s *grcfind.Statistics) error {
	if s == nil {
		return nil
	}
	var lines strings.Builder
	lines.WriteString("\nkind\tname\tcalls\tseconds\tfound\tunproved\tgain\n")
	for _, p := range s.Plugins {
		fmt.Fprintf(&lines, "%s\t%s\t%d\t%.3f\t%d\t%d\t%.4g\n",
			p.Kind, plain.Line(p.Name), p.Calls, p.Seconds, p.Found, p.Failed, p.Gain)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, err := fmt.Fprintf(table, "%s\n%d LPs took %d iterations.\n", lines.String(), s.LPSolves, s.LPIterations)
	if err != nil {
		return err
	}
	return table.Flush()
}
