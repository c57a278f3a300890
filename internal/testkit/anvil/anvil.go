//go:build unix

// Package anvil runs a real Ethereum node on loopback for a test, and deploys
// contracts to it.
package anvil

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/crypto/sha3"

	"github.com/onramp/onramp/internal/testkit/contracts"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
)

const installHint = "npm install --ignore-scripts @foundry-rs/anvil solc, and put anvil and solcjs on PATH"

// compiled runs the compiler once for each test binary, since that takes seconds.
var compiled = sync.OnceValues(func() (map[string]string, error) { return contracts.Compile(context.Background()) })

// Node is a real node, which mines only when it is told to and has finalized
// all but its last two blocks.
type Node struct {
	// T is nil in a benchmark.
	T   *testing.T
	URL string

	t testing.TB
}

// Start runs a node until the test ends. A shell ends the process group once its
// input closes, so the node goes even if the test binary is killed.
func Start(t testing.TB, chainID uint64) Node {
	t.Helper()
	const script = `exec 3<&0; (read -r _ <&3; kill 0) & trap : TERM; "$@"; kill 0; wait`
	cmd := exec.Command("sh", "-c", script, "sh", testenv.Program(t, "anvil", installHint),
		"--host", "127.0.0.1", "--port", "0", "--chain-id", fmt.Sprint(chainID), "--slots-in-an-epoch", "1", "--no-mining")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, output := flowtest.Must(cmd.StdinPipe())(t), flowtest.Must(cmd.StdoutPipe())(t)
	cmd.Stderr = cmd.Stdout
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	patience := time.AfterFunc(time.Minute, func() { _ = lifeline.Close() })
	defer patience.Stop()
	listening, gone, said := make(chan string, 1), make(chan struct{}), new(strings.Builder)
	go func() {
		defer close(gone)
		for lines := bufio.NewScanner(io.TeeReader(output, said)); lines.Scan(); {
			if address, ok := strings.CutPrefix(lines.Text(), "Listening on "); ok {
				listening <- address
				_, _ = io.Copy(io.Discard, output)
			}
		}
	}()
	t.Cleanup(func() {
		_ = lifeline.Close()
		<-gone
		_ = cmd.Wait() // it reports the signal
	})
	select {
	case address := <-listening:
		test, _ := t.(*testing.T)
		return Node{T: test, URL: "http://" + address, t: t}
	case <-gone:
		t.Fatalf("anvil did not start:\n%s", said)
		return Node{}
	}
}

// Compile returns the code of each contract in token.sol, by name.
func Compile(t testing.TB) func(contract string) string {
	t.Helper()
	testenv.Program(t, "solcjs", installHint)
	codes := flowtest.Must(compiled())(t)
	return func(contract string) string { return codes[contract] }
}

// Call makes one request, and fails the test if the node refuses it.
func Call[T any](n Node, method string, params ...any) T {
	n.t.Helper()
	body := flowtest.Must(json.Marshal(map[string]any{"jsonrpc": "2.0", "id": 1, "method": method, "params": append([]any{}, params...)}))(n.t)
	response, err := http.Post(n.URL, "application/json", bytes.NewReader(body))
	if err != nil {
		n.t.Fatal(err)
	}
	defer response.Body.Close()
	var reply struct {
		Result T
		Error  any
	}
	if err := json.NewDecoder(response.Body).Decode(&reply); err != nil || reply.Error != nil {
		n.t.Fatalf("%s: %v %v", method, err, reply.Error)
	}
	return reply.Result
}

// Mine adds blocks.
func (n Node) Mine(blocks uint64) { Call[any](n, "anvil_mine", fmt.Sprintf("%#x", blocks)) }

// Transact sends a transaction and mines it. It names the gas, so that one
// which reverts is mined too.
func (n Node) Transact(from string, to any, data string) (hash string) {
	n.t.Helper()
	hash = Call[string](n, "eth_sendTransaction", map[string]any{"from": from, "to": to, "data": data, "gas": fmt.Sprintf("%#x", 5_000_000)})
	n.Mine(1)
	return hash
}

// Deploy mines a contract's creation.
func (n Node) Deploy(from, code string) (address string) {
	n.t.Helper()
	return Call[struct{ ContractAddress string }](n, "eth_getTransactionReceipt", n.Transact(from, nil, code)).ContractAddress
}

// Calldata encodes a call whose arguments are addresses and then an amount.
func Calldata(signature string, amount *big.Int, addresses ...string) string {
	keccak := sha3.NewLegacyKeccak256()
	keccak.Write([]byte(signature))
	data := fmt.Sprintf("%#x", keccak.Sum(nil)[:4])
	for _, address := range addresses {
		data += strings.Repeat("0", 24) + address[2:]
	}
	return data + fmt.Sprintf("%064x", amount)
}
