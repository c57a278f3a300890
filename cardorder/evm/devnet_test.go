//go:build unix

package evm_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/crypto/sha3"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
)

const installHint = "npm install --ignore-scripts @foundry-rs/anvil solc, and put anvil and solcjs on PATH"

// devnet is a real node, which mines only when it is told to and has finalized
// all but its last two blocks.
type devnet struct {
	t   *testing.T
	url string
}

// startAnvil returns the node's URL. A shell ends the process group once its
// input closes, so the node goes even if the test binary is killed.
func startAnvil(t *testing.T) string {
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
		return "http://" + address
	case <-gone:
		t.Fatalf("anvil did not start:\n%s", said)
		return ""
	}
}

// compile returns the code of each contract in testdata, by name.
func compile(t *testing.T) func(contract string) string {
	t.Helper()
	dir := t.TempDir()
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "solcjs", installHint), "--bin", "--output-dir", dir, "token.sol")
	cmd.Dir = "testdata"
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("solcjs: %v\n%s", err, output)
	}
	return func(contract string) string {
		return "0x" + string(flowtest.Must(os.ReadFile(filepath.Join(dir, "token_sol_"+contract+".bin")))(t))
	}
}

func rpc[T any](d devnet, method string, params ...any) T {
	d.t.Helper()
	body := flowtest.Must(json.Marshal(object{"jsonrpc": "2.0", "id": 1, "method": method, "params": append([]any{}, params...)}))(d.t)
	response, err := http.Post(d.url, "application/json", bytes.NewReader(body))
	if err != nil {
		d.t.Fatal(err)
	}
	defer response.Body.Close()
	var reply struct {
		Result T
		Error  any
	}
	if err := json.NewDecoder(response.Body).Decode(&reply); err != nil || reply.Error != nil {
		d.t.Fatalf("%s: %v %v", method, err, reply.Error)
	}
	return reply.Result
}

func (d devnet) mine(blocks uint64) { rpc[any](d, "anvil_mine", quantity(blocks)) }

// transact sends a transaction and mines it. It names the gas, so that one
// which reverts is mined too.
func (d devnet) transact(from string, to any, data string) (hash string) {
	d.t.Helper()
	hash = rpc[string](d, "eth_sendTransaction", object{"from": from, "to": to, "data": data, "gas": quantity(2_000_000)})
	d.mine(1)
	return hash
}

func (d devnet) deploy(from, code string) (address string) {
	d.t.Helper()
	return rpc[struct{ ContractAddress string }](d, "eth_getTransactionReceipt", d.transact(from, nil, code)).ContractAddress
}

// calldata encodes a call whose arguments are addresses and then an amount.
func calldata(signature string, amount *big.Int, addresses ...string) string {
	keccak := sha3.NewLegacyKeccak256()
	keccak.Write([]byte(signature))
	data := fmt.Sprintf("%#x", keccak.Sum(nil)[:4])
	for _, address := range addresses {
		data += topic(address)[2:]
	}
	return data + fmt.Sprintf("%064x", amount)
}
