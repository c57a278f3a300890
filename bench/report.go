package main

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"text/tabwriter"
)

// report holds every figure by its key.
type report map[string]float64

// table prints the figures in the order of their keys.
func (r report) table(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	for _, key := range slices.Sorted(maps.Keys(r)) {
		fmt.Fprintf(w, "%s\t%.2f\n", key, r[key])
	}
	return w.Flush()
}

// chart draws each side's purchases a second as a bar.
func (r report) chart() []byte {
	const left, longest, rowHeight, top = 270, 380, 32, 48
	bars := []struct{ key, label, color string }{
		{"floor_per_s", "The same rows, straight through pgx", "#8c959f"},
		{"no_ledger_per_s", "onramp, without the ledger", "#54aeff"},
		{"onramp_per_s", "onramp, with the ledger", "#0969da"},
		{"river_per_s", "River, with postings but no balances", "#8c959f"},
	}
	fastest := 1.0
	for _, bar := range bars {
		fastest = max(fastest, r[bar.key])
	}
	var svg bytes.Buffer
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="720" height="%d" font-family="sans-serif" font-size="13">`+"\n", top+len(bars)*rowHeight+8)
	svg.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	fmt.Fprintf(&svg, `<text x="12" y="26" font-size="15" font-weight="bold">Purchases a second on PostgreSQL, %d callers</text>`+"\n", callers)
	for i, bar := range bars {
		y, width := top+i*rowHeight, longest*r[bar.key]/fastest
		fmt.Fprintf(&svg, `<text x="%d" y="%d" text-anchor="end">%s</text>`, left-8, y+16, bar.label)
		fmt.Fprintf(&svg, `<rect x="%d" y="%d" width="%.0f" height="22" fill="%s"/>`, left, y, width, bar.color)
		fmt.Fprintf(&svg, `<text x="%.0f" y="%d">%.0f</text>`+"\n", left+width+6, y+16, r[bar.key])
	}
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}
