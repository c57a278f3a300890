package main

import (
	"errors"
	"os"
	"regexp"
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
		`onramp_step_duration_seconds_count{name="Deliverer.Deliver",outcome="ok",type="provider_call"} 1`,
		`onramp_step_duration_seconds_count{name="ledger",outcome="error",type="delivery"} 1`,
		`onramp_backlog_items{queue="unapplied_cash"} 1`,
		`onramp_backlog_oldest_seconds{queue="unapplied_cash"} 65`,
		`onramp_backlog_items{queue="reviews"} 0`,
		`onramp_overdue_seconds{kind="delivery"} 60`,
	} {
		if !slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, want) }) {
			t.Errorf("no line %s in:\n%s", want, &out)
		}
	}
}

func TestTheAlertsCoverEveryQueueAndNameOnlyRealMetrics(t *testing.T) {
	var scrape strings.Builder
	rules, err := os.ReadFile("alerts.yml")
	if err := errors.Join(err, run(t.Context(), &scrape)); err != nil {
		t.Fatal(err)
	}
	for _, metric := range regexp.MustCompile(`onramp_\w+`).FindAllString(string(rules), -1) {
		if !strings.Contains(scrape.String(), metric+"{") {
			t.Errorf("a rule reads %s, which a scrape lacks", metric)
		}
	}
	for _, queue := range regexp.MustCompile(`queue="(\w+)"`).FindAllStringSubmatch(scrape.String(), -1) {
		if !regexp.MustCompile(`["|]` + queue[1] + `["|]`).Match(rules) {
			t.Errorf("no rule watches the queue %s", queue[1])
		}
	}
}

func TestOneTraceFollowsAPurchaseFromTheTillToItsWebhook(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	request := regexp.MustCompile(`(# trace \w+ )the till's request`).FindStringSubmatch(out.String())
	for _, step := range []string{"commit retail.Deposit", "provider_call Screener.Screen", "provider_call Deliverer.Deliver", "delivery ledger"} {
		if request == nil || !strings.Contains(out.String(), request[1]+step) {
			t.Errorf("%s is not in the request's trace:\n%s", step, &out)
		}
	}
}
