//go:build unix

package production

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/onramp/onramp/internal/testkit/anvil"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
)

// followReadme sets the host up with localnet, and runs the README's own purchase.
func followReadme(t *testing.T, binary string) {
	for _, tool := range []string{"curl", "jq", "solcjs"} {
		testenv.Program(t, tool, "see the README of examples/production")
	}
	node, dir := anvil.Start(t, 137), t.TempDir()
	localnet := exec.CommandContext(t.Context(), build(t, "../../testkit/localnet"), "-rpc", node.URL)
	localnet.Dir, localnet.Stderr = dir, t.Output()
	printed := bufio.NewScanner(flowtest.Must(localnet.StdoutPipe())(t))
	flowtest.Must(0, localnet.Start())(t)
	t.Cleanup(func() { _ = localnet.Wait() }) // the end of the test has killed it
	if !printed.Scan() || !strings.HasPrefix(printed.Text(), "Ready") {
		t.Fatal("localnet did not get ready")
	}
	completed := make(chan struct{}, 1)
	go func() {
		for printed.Scan() {
			if strings.Contains(printed.Text(), "transaction.fiatToCrypto.completed") && len(completed) == 0 {
				completed <- struct{}{}
			}
		}
	}()

	p := &program{t: t, binary: binary, env: []string{"ONRAMP_ADDR=127.0.0.1:0"}}
	settings := flowtest.Must(os.ReadFile(filepath.Join(dir, "localnet", "env")))(t)
	for _, variable := range regexp.MustCompile(`export (\w+)='(.*)'`).FindAllStringSubmatch(string(settings), -1) {
		p.set(variable[1], variable[2])
	}
	h := p.start()
	readme := flowtest.Must(os.ReadFile(filepath.Join(example, "README.md")))(t)
	shell := exec.CommandContext(t.Context(), "sh", "-ec", regexp.MustCompile("\\. localnet/env && api=[^`]+").FindString(string(readme)))
	shell.Dir, shell.Env = dir, append(os.Environ(), "ONRAMP_ADDR="+strings.TrimPrefix(h.url, "http://"))
	if output, err := shell.CombinedOutput(); err != nil || !strings.Contains(string(output), `"applied"`) {
		t.Fatalf("%v: %s", err, output)
	}
	await(t, "the webhook", func() bool {
		node.Mine(1)
		return len(completed) > 0
	})
}
