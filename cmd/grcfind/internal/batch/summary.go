package batch

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/grcfind/grcfind/internal/atomicfile"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/report"
)

const summaryVersion = 1

// The statuses of a model that has no result.
const (
	statusFailed = "failed"
	statusNotRun = "not_run"
)

// Record is one model's line in a summary.
type Record struct {
	Version   int      `json:"version"`
	Input     string   `json:"input"`
	Status    string   `json:"status"`
	Before    *float64 `json:"before"`
	After     *float64 `json:"after"`
	Best      *float64 `json:"best"`
	GapClosed *float64 `json:"gap_closed"`
	Rows      int      `json:"rows"`
	Seconds   float64  `json:"seconds"`
	// Reused marks a result of an earlier run.
	Reused bool `json:"reused"`
	// Output is the stronger model, relative to the output folder.
	Output string `json:"output"`
	Error  string `json:"error"`
}

// Unfinished counts the models that have no result.
func Unfinished(records []Record) (n int) {
	for _, r := range records {
		if r.Status == statusFailed || r.Status == statusNotRun {
			n++
		}
	}
	return n
}

const shardSummary = "summary.%d-of-%d"

func summaryStem(out string, shard Shard) string {
	if shard.Count == 0 {
		return filepath.Join(out, "summary")
	}
	return filepath.Join(out, fmt.Sprintf(shardSummary, shard.Index, shard.Count))
}

// WriteSummary writes the records into the output folder, as CSV and as JSON lines.
func WriteSummary(out string, shard Shard, records []Record) error {
	exact := func(value *float64) string {
		if value == nil {
			return ""
		}
		return strconv.FormatFloat(*value, 'g', -1, 64)
	}
	var lines, sheet bytes.Buffer
	cells := [][]string{strings.Fields("input status before after best gap_closed rows seconds reused output error")}
	for _, r := range records {
		line, err := json.Marshal(r)
		if err != nil {
			return err
		}
		lines.Write(append(line, '\n'))
		cells = append(cells, []string{
			plain.Cell(r.Input), plain.Cell(r.Status), exact(r.Before), exact(r.After), exact(r.Best), exact(r.GapClosed),
			strconv.Itoa(r.Rows), exact(&r.Seconds), strconv.FormatBool(r.Reused), plain.Cell(r.Output), plain.Cell(r.Error),
		})
	}
	if err := csv.NewWriter(&sheet).WriteAll(cells); err != nil {
		return err
	}
	stem := summaryStem(out, shard)
	return atomicfile.Write(atomicfile.File{Path: stem + ".jsonl", Data: lines.Bytes()},
		atomicfile.File{Path: stem + ".csv", Data: sheet.Bytes()})
}

// Table prints the records for reading.
func Table(w io.Writer, records []Record) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	lines, reused := []string{"MODEL\tSTATUS\tBEFORE\tAFTER\tGAP CLOSED\tROWS\tSECONDS\tOUTPUT OR ERROR\n"}, 0
	for _, r := range records {
		figures := "\t\t\t\t"
		if r.Output != "" {
			figures = fmt.Sprintf("%s\t%s\t%s\t%d\t%.2f",
				report.Number(r.Before), report.Number(r.After), report.Percent(r.GapClosed), r.Rows, r.Seconds)
		}
		if r.Reused {
			reused++
		}
		remark := plain.Line(r.Output + r.Error)
		input := plain.Line(r.Input)
		lines = append(lines, fmt.Sprintf("%s\t%s\t%s\t%s\n", input, plain.Line(r.Status), figures, remark))
	}
	unfinished := Unfinished(records)
	analysed := len(records) - reused - unfinished
	lines = append(lines, fmt.Sprintf("\n%d analysed, %d reused, %d without a result\n", analysed, reused, unfinished))
	if _, err := io.WriteString(table, strings.Join(lines, "")); err != nil {
		return err
	}
	return table.Flush()
}

// Merge reads the summaries of all shards in an output folder. It fails unless they make one complete set.
func Merge(out string) ([]Record, error) {
	shards, err := findShards(out)
	if err != nil {
		return nil, err
	}
	var records []Record
	for index := 1; index <= shards; index++ {
		path := summaryStem(out, Shard{index, shards}) + ".jsonl"
		text, err := os.ReadFile(path)
		if os.IsNotExist(err) {
			return nil, fmt.Errorf("%s is missing: shard %d/%d has not finished", path, index, shards)
		} else if err != nil {
			return nil, err
		}
		for number, line := range slices.Collect(bytes.Lines(text)) {
			var r Record
			if err := json.Unmarshal(line, &r); err != nil || r.Status == "" {
				return nil, fmt.Errorf("%s:%d: not a line of a summary", path, number+1)
			}
			if r.Version > summaryVersion {
				return nil, fmt.Errorf("%s:%d: version %d needs a newer grcfind", path, number+1, r.Version)
			}
			records = append(records, r)
		}
	}
	slices.SortStableFunc(records, func(a, b Record) int { return strings.Compare(a.Input, b.Input) })
	return records, nil
}

// findShards returns the number of shards that the summaries in a folder belong to.
func findShards(out string) (count int, err error) {
	entries, err := os.ReadDir(out)
	if err != nil {
		return 0, err
	}
	for _, entry := range entries {
		var s Shard
		if _, err := fmt.Sscanf(entry.Name(), shardSummary+".jsonl", &s.Index, &s.Count); err != nil {
			continue
		}
		if count != 0 && count != s.Count {
			return 0, fmt.Errorf("%s holds summaries of %d shards and of %d; remove the older set", out, count, s.Count)
		}
		count = s.Count
	}
	if count < 1 {
		return 0, fmt.Errorf("%s holds no summary of a shard", out)
	}
	return count, nil
}
