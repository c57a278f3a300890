// Bench measures whole purchases against the job queue that a host would otherwise
// build on, and against the database itself. It starts a private PostgreSQL;
// docs/performance.md describes the method.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"runtime/pprof"
	"slices"
	"strings"
)

// measurement is one part of the benchmark. It adds its figures to the report.
type measurement struct {
	name string
	run  func(*lab, context.Context, report) error
}

func measurements() []measurement {
	return []measurement{
		{"footprint", (*lab).footprint},
		{"vacuum", (*lab).vacuum},
		{"peers", (*lab).peers},
		{"sqlite", (*lab).sqlite},
		{"authorize", (*lab).authorize},
		{"contention", (*lab).contention},
		{"growth", (*lab).growth},
		{"expiry", (*lab).expiry},
	}
}

type options struct {
	json           bool
	only           string
	chart, profile string
	scale          float64
}

func main() {
	var o options
	flag.BoolVar(&o.json, "json", false, "print one JSON object instead of a table")
	flag.StringVar(&o.only, "only", "", "run only these `parts`: footprint,vacuum,peers,sqlite,authorize,contention,growth,expiry")
	flag.StringVar(&o.chart, "chart", "", "draw the comparison with the peers into this SVG `file`")
	flag.StringVar(&o.profile, "cpuprofile", "", "write a CPU profile to this `file`")
	flag.Float64Var(&o.scale, "scale", 1, "multiply every count, for a quick trial; only 1 gives the documented figures")
	flag.Parse()
	log.SetFlags(log.Ltime)
	if err := run(o); err != nil {
		log.Fatal(err)
	}
}

func run(o options) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if o.profile != "" {
		file, err := os.Create(o.profile)
		if err != nil {
			return err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	figures, err := measure(ctx, o)
	if err != nil {
		return err
	}
	if o.chart != "" {
		if err := os.WriteFile(o.chart, figures.chart(), 0o644); err != nil {
			return err
		}
	}
	if o.json {
		return json.NewEncoder(os.Stdout).Encode(figures)
	}
	return figures.table(os.Stdout)
}

func measure(ctx context.Context, o options) (report, error) {
	l, err := openLab(ctx, o.scale)
	if err != nil {
		return nil, err
	}
	defer l.close()
	figures := report{}
	for _, m := range measurements() {
		if o.only != "" && !slices.Contains(strings.Split(o.only, ","), m.name) {
			continue
		}
		log.Print(m.name)
		if err := m.run(l, ctx, figures); err != nil {
			return nil, fmt.Errorf("%s: %w", m.name, err)
		}
	}
	if len(figures) == 0 {
		return nil, fmt.Errorf("-only: no part is named %q", o.only)
	}
	return figures, nil
}
