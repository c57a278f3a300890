package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func shell(t *testing.T, script string, env ...string) string {
	t.Helper()
	program(t, "curl")
	command := exec.CommandContext(t.Context(), program(t, "bash"), "-euo", "pipefail", "-c", script)
	command.Dir, command.Env = t.TempDir(), append(os.Environ(), append(env, "no_proxy=127.0.0.1")...)
	command.Stderr = t.Output()
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v, after printing:\n%s", err, out)
	}
	return string(out)
}

func TestTheWalkPrintsWhatItsPageShows(t *testing.T) {
	program(t, "jq")
	page := string(must(os.ReadFile("../../docs/curl.md"))(t))
	in := start(t, options{})
	script, want := regexp.MustCompile(`export ONRAMP_API_KEY=.*\n`).FindString(in.greeting), ""
	for _, block := range regexp.MustCompile("(?s)```(sh|json|text)\n(.*?)```").FindAllStringSubmatch(page, -1) {
		if block[1] == "sh" {
			script += block[2]
		} else {
			want += block[2]
		}
	}
	if want == "" {
		t.Fatal("the page shows no output")
	}
	equal(t, "output", shell(t, script, "API="+in.url), want)
}

func TestTheFirstCommandWorks(t *testing.T) {
	for _, apiKey := range []string{"", "given-key"} {
		in := start(t, options{apiKey: apiKey})
		command := regexp.MustCompile(`curl .*`).FindString(in.greeting)
		if out := shell(t, command+" -s", envAPIKey+"="+apiKey); !strings.Contains(out, `"id":"cst_`) {
			t.Errorf("%s printed %s", command, out)
		}
	}
}
