package main

import (
	"slices"
	"strings"
	"testing"
)

func TestAScrapeShowsStepsAndOverdueWork(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(out.String(), "\n")
	for _, want := range []string{
		`onramp_step_duration_seconds_count{name="cashin.Create",outcome="ok",type="commit"} 1`,
		`onramp_step_duration_seconds_count{name="Customers.Customer",outcome="ok",type="provider_call"} 1`,
		`onramp_step_duration_seconds_count{name="ledger",outcome="error",type="delivery"} 1`,
		`onramp_overdue_seconds{kind="delivery"} 60`,
	} {
		if !slices.Contains(lines, want) {
			t.Errorf("no line %s in:\n%s", want, &out)
		}
	}
}
