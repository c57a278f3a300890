package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// processorTime is how many milliseconds this process and the database have computed for.
type processorTime struct{ goMS, postgresMS float64 }

// processorTime reads Linux's /proc, and is zero on a system without it.
func (l *lab) processorTime(ctx context.Context) (total processorTime, err error) {
	backend, err := l.number(ctx, "SELECT pg_backend_pid()")
	if err != nil {
		return total, err
	}
	total.goMS = readStat("/proc/self/stat").own
	server := readStat(fmt.Sprintf("/proc/%d/stat", backend)).parent
	total.postgresMS = readStat(fmt.Sprintf("/proc/%s/stat", server)).endedChildren
	all, err := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range all {
		if process := readStat(path); process.parent == server {
			total.postgresMS += process.own
		}
	}
	return total, err
}

type stat struct {
	parent             string
	own, endedChildren float64 // milliseconds
}

// readStat returns the zero value for a process that has ended.
func readStat(path string) stat {
	const msPerTick = 10
	text, _ := os.ReadFile(path)
	fields := strings.Fields(string(text[strings.LastIndex(string(text), ")")+1:])) // after the name, which may have spaces
	if len(fields) < 15 {
		return stat{}
	}
	var ms [4]float64 // user and system time, and the same for ended children
	for i := range ms {
		ticks, _ := strconv.ParseFloat(fields[11+i], 64)
		ms[i] = ticks * msPerTick
	}
	return stat{fields[1], ms[0] + ms[1], ms[2] + ms[3]}
}
