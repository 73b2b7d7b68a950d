//go:build full && linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const (
	megabyte  = 1 << 20
	paragraph = "The otters cracked open several clams, and ate them by the café. Nobody can't say why.\n\n"
)

// capped is a run on one file, under limits that the kernel enforces.
type capped struct {
	name, content string
	args          []string
	megabytes     int
	cpuSeconds    int
}

type outcome struct {
	stderr string
	code   int
	cpu    time.Duration
}

func (c capped) run(t *testing.T) outcome {
	t.Helper()
	script := fmt.Sprintf(`ulimit -d %d && ulimit -t %d && exec trellis run "$@" > /dev/null`, c.megabytes<<10, c.cpuSeconds)
	cmd := exec.Command("sh", append([]string{"-c", script, "sh"}, c.args...)...)
	cmd.Dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(cmd.Dir, c.name), []byte(c.content), 0o666); err != nil {
		t.Fatal(err)
	}
	stderr, err := cmd.CombinedOutput()
	state := cmd.ProcessState
	if state == nil {
		t.Fatal(err)
	}
	cpu := state.UserTime() + state.SystemTime()
	t.Logf("%s, %.1f MB: exit code %d after %.2f CPU-seconds", c.name, float64(len(c.content))/megabyte, state.ExitCode(), cpu.Seconds())
	return outcome{string(stderr), state.ExitCode(), cpu}
}

func fill(text string, size int) string { return strings.Repeat(text, size/len(text)) }

func TestFullPastALimitComesAQuickRefusal(t *testing.T) {
	aliases := "name: &a0 x\nstages:\n  tokenize:\n    after: [*a0"
	for i := 1; i < 60; i++ {
		aliases += fmt.Sprintf(", &a%d [*a%d, *a%d]", i, i-1, i-1)
	}
	for _, c := range []struct {
		name, start, repeated string
		megabytes             int
		want                  string
	}{
		{"bomb.txt.gz", "", gzipped(fill(paragraph, 16*megabyte)), 35, "gzip file is over the limit"},
		{"zeros.txt.gz", "", gzipped(fill("\x00", 16*megabyte)), 10, "gzip file is over the limit"},
		{"line.txt", "", "word ", 100, "the line is over the limit of 32 MB"},
		{"record.jsonl", `{"text": "`, "word ", 100, "the record is over the limit of 32 MB"},
		{"deep.json", `{"text": "x", "a": `, "[", 10, "nesting of the record is over the limit"},
		{"cell.csv", "id,text\n1,", "word ", 100, "the line is over the limit of 32 MB"},
		{"wide.csv", "id,text\n", ",x", 20, "the row is over the limit of 16384 cells"},
		{"deep.html", "", "<div>", 100, "nesting of elements is over the limit"},
		{"tag.html", "<a href='", "x", 100, "is over the limit of 32 MB"},
		{"sentence.conllu", "", "# a remark\n", 100, "the sentence is over the limit of 32 MB"},
		{"aliases.yaml", aliases + "]", " ", 0, "aliases are"},
		{"deep.yaml", "stages: " + fill("[", megabyte/2), " ", 0, "depth"},
		{"large.yaml", "", "# a remark\n", 100, "MB"},
	} {
		args, code := []string{"-p", "tokenize", c.name}, 1
		if strings.HasSuffix(c.name, ".yaml") {
			args, code = []string{"-p", c.name}, 2
		}
		got := capped{c.name, c.start + fill(c.repeated, c.megabytes*megabyte), args, 1024, 10}.run(t)
		if got.code != code || !strings.Contains(got.stderr, c.want) || strings.Count(got.stderr, "\n") != 1 {
			t.Errorf("%s: got %.500q, want one line with %q", c.name, got.stderr, c.want)
		}
	}
}

func TestFullLargeInputsWorkInLinearTime(t *testing.T) {
	for _, c := range []struct {
		name, repeated, pipeline string
		size, megabytes          int
	}{
		{"paragraphs.txt", paragraph, "tokenize", 100 * megabyte, 1024},
		{"line.txt", strings.ReplaceAll(paragraph, "\n\n", " "), "parse-fast", 10 * megabyte, 3072},
	} {
		args := []string{"-p", c.pipeline, c.name}
		tenth := capped{c.name, fill(c.repeated, c.size/10), args, c.megabytes, 600}.run(t)
		whole := capped{c.name, fill(c.repeated, c.size), args, c.megabytes, 600}.run(t)
		if tenth.code != 0 || whole.code != 0 || whole.cpu > 12*tenth.cpu {
			t.Errorf("%s: %.1f times the CPU, and %.500q", c.name, float64(whole.cpu)/float64(tenth.cpu), tenth.stderr+whole.stderr)
		}
	}
}
