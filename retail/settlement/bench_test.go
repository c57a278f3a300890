package settlement_test

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/sqlite"
)

// lineNumber returns a line of a generated file. Its references have 20 characters, and are in no order.
func lineNumber(i int) (reference, amount string) {
	return fmt.Sprintf("gd-%017x", uint64(i)*0x9e3779b97f4a7c15), fmt.Sprintf("%d.%02d", 20+i%480, i%100)
}

func generated(lines int) io.ReadCloser {
	r, w := io.Pipe()
	go func() {
		out := bufio.NewWriter(w)
		fmt.Fprintln(out, "reference,amount,commission,date,store")
		for i := range lines {
			reference, amount := lineNumber(i)
			fmt.Fprintf(out, "%s,%s,3.95,2026-01-01T12:%02d:00Z,\"Main Street, 7\"\n", reference, amount, i%60)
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

func openOffice(b *testing.B) (*sandbox.System, *settlement.Service) {
	st := ft.Must(sqlite.Open(b.Context(), filepath.Join(b.TempDir(), "onramp.db")))(b)
	b.Cleanup(func() { _ = st.Close() })
	sys := ft.Must(sandbox.New(sandbox.Config{Store: st}))(b)
	return sys, ft.Must(settlement.New(sys.Core, settlement.Config{}))(b)
}

// BenchmarkImport imports a file into SQLite. In the first two modes no line has a
// deposit, so each is a break, which is the most that a line can write. In the
// third each has one, which is the most that a line can read.
func BenchmarkImport(b *testing.B) {
	for _, c := range []struct {
		mode  string
		lines int
	}{{"dry-run", 100_000}, {"dry-run", 1_000_000}, {"import", 100_000}, {"import", 1_000_000}, {"matched", 20_000}} {
		b.Run(fmt.Sprintf("%s/lines=%d", c.mode, c.lines), func(b *testing.B) {
			peak := peakMemory()
			for b.Loop() {
				b.StopTimer()
				sys, service := openOffice(b)
				matched := 0
				for ; c.mode == "matched" && matched < c.lines; matched++ {
					reference, amount := lineNumber(matched)
					ft.Must(sys.Till.Deposit(b.Context(), retail.DepositParams{Network: greenDot, Reference: reference, Code: "0", Amount: ft.Dec(amount)}))(b)
				}
				sys.Clock.Advance(day)
				params := fileOf(1)
				params.File, params.DryRun = generated(c.lines), c.mode == "dry-run"
				b.StartTimer()
				result := ft.Must(service.Import(b.Context(), params))(b)
				ft.Equal(b, "matches and breaks", []int{result.Matched, result.Breaks[settlement.BreakNotInBooks]}, []int{matched, c.lines - matched})
			}
			b.ReportMetric(peak(), "peak-MiB")
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*c.lines), "µs/line")
		})
	}
}

// BenchmarkRefusal sends four files at once, each of which is over the limit.
func BenchmarkRefusal(b *testing.B) {
	sys, service := openOffice(b)
	sys.Clock.Advance(day)
	peak := peakMemory()
	for b.Loop() {
		var imports sync.WaitGroup
		for range 4 {
			imports.Go(func() {
				params, file := fileOf(1), generated(2_000_001)
				defer file.Close()
				params.File = file
				if _, err := service.Import(b.Context(), params); err == nil {
					b.Error("the file was accepted")
				}
			})
		}
		imports.Wait()
	}
	b.ReportMetric(peak(), "peak-MiB")
}
