package settlement_test

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/sqlite"
)

// generated streams a file with references of 20 characters, in no order.
func generated(lines int) io.Reader {
	r, w := io.Pipe()
	go func() {
		out := bufio.NewWriter(w)
		fmt.Fprintln(out, "reference,amount,commission,date,store")
		for i := range lines {
			fmt.Fprintf(out, "gd-%017x,%d.%02d,3.95,2026-01-01T12:%02d:00Z,\"Main Street, 7\"\n", uint64(i)*0x9e3779b97f4a7c15, 20+i%480, i%100, i%60)
		}
		w.CloseWithError(out.Flush())
	}()
	return r
}

// peakMemory samples what the Go runtime holds from the system, until the result is called.
func peakMemory() (mebibytes func() float64) {
	debug.FreeOSMemory()
	stop, peak := make(chan struct{}), make(chan uint64)
	go func() {
		samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
		for most := uint64(0); ; {
			metrics.Read(samples)
			most = max(most, samples[0].Value.Uint64()-samples[1].Value.Uint64())
			select {
			case <-stop:
				peak <- most
				return
			case <-time.After(10 * time.Millisecond):
			}
		}
	}()
	return func() float64 {
		close(stop)
		return float64(<-peak) / (1 << 20)
	}
}

// BenchmarkImport imports a file into SQLite. No line has a deposit, so each is
// a break, which is the most that a line can write.
func BenchmarkImport(b *testing.B) {
	for _, mode := range []string{"dry-run", "import"} {
		for _, lines := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/lines=%d", mode, lines), func(b *testing.B) {
				peak := peakMemory()
				for b.Loop() {
					st := ft.Must(sqlite.Open(b.Context(), filepath.Join(b.TempDir(), "onramp.db")))(b)
					sys := ft.Must(sandbox.New(sandbox.Config{Store: st}))(b)
					sys.Clock.Advance(day)
					params := fileOf(1)
					params.File, params.DryRun = generated(lines), mode == "dry-run"
					result := ft.Must(ft.Must(settlement.New(sys.Core, settlement.Config{}))(b).Import(b.Context(), params))(b)
					ft.Equal(b, "breaks", result.Breaks[settlement.BreakNotInBooks], lines)
					ft.Must(0, st.Close())(b)
				}
				b.ReportMetric(peak(), "peak-MiB")
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*lines), "µs/line")
			})
		}
	}
}
