package retrieval

import (
	"os"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/trellis-nlp/trellis/internal/cli/command"
)

// progress is what is said on standard error while files are read.
type progress struct {
	bar     *progressbar.ProgressBar
	started time.Time
	failed  atomic.Bool
}

func newProgress() *progress {
	return &progress{started: time.Now(), bar: progressbar.NewOptions64(-1,
		progressbar.OptionSetVisibility(isTerminal(os.Stderr)), progressbar.OptionSetWriter(os.Stderr), progressbar.OptionShowBytes(true),
		progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0))}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

func (p *progress) show(read, total int64) {
	const delay = 500 * time.Millisecond
	if time.Since(p.started) < delay {
		return
	}
	if total > 0 && p.bar.GetMax64() != total+1 {
		p.bar.ChangeMax64(total + 1) // reading is ahead of the work, so the bar never quite ends
	}
	_ = p.bar.Set64(read)
}

func (p *progress) finish() {
	if isTerminal(os.Stderr) {
		_ = p.bar.Clear()
	}
}

func (p *progress) sayf(format string, args ...any) {
	p.finish()
	sayf(format, args...)
}

func (p *progress) failf(format string, args ...any) {
	p.failed.Store(true)
	p.sayf(format, args...)
}

// outcome returns command.ErrReported if any document failed.
func (p *progress) outcome() error {
	if p.failed.Load() {
		return command.ErrReported
	}
	return nil
}

func sayf(format string, args ...any) { command.Sayf(os.Stderr, "trellis: "+format, args...) }
