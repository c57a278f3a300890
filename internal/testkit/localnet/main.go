// Command localnet stands in for everything around examples/production, so that it
// can be tried on one machine. It makes an anvil node look like Polygon, funds a new
// key, writes the example's settings into a folder, and then plays the host's backend.
package main

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/testkit/contracts"
	"github.com/onramp/onramp/pricing/chainlink"
	"github.com/onramp/onramp/transaction/hotwallet"
	"github.com/onramp/onramp/webhook"
)

func main() {
	nodeURL := flag.String("rpc", "http://127.0.0.1:8545", "the anvil node, which must serve chain 137")
	dir := flag.String("dir", "localnet", "the folder for the settings, which must not exist yet")
	flag.Parse()
	if err := run(context.Background(), *nodeURL, *dir); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(ctx context.Context, nodeURL, dir string) error {
	secret := sha256.Sum256([]byte(rand.Text()))
	key := fmt.Sprintf("%x", secret)
	signer, err := hotwallet.NewHexSigner(key)
	if err != nil {
		return err
	}
	if err := install(ctx, jsonrpc.New(nodeURL, nil, 0), signer.Address()); err != nil {
		return fmt.Errorf("setting up the node: %w", err)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	if err := writeSettings(dir, nodeURL, "http://"+listener.Addr().String(), key); err != nil {
		return err
	}
	fmt.Println("Ready. The settings are in", filepath.Join(dir, "env"))

	mux := http.NewServeMux()
	mux.HandleFunc("GET /customers", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, `{"kyc": "approved"}`) })
	mux.HandleFunc("POST /", func(_ http.ResponseWriter, r *http.Request) {
		var posted struct{ Event, Text string }
		if json.NewDecoder(r.Body).Decode(&posted) == nil {
			fmt.Println(r.URL.Path, posted.Event+posted.Text)
		}
	})
	return (&http.Server{Handler: mux, ReadHeaderTimeout: time.Minute}).Serve(listener)
}

// install puts a token and two feeds at the addresses of the presets, and gives the
// wallet 10,000 tokens and 10 coins. Only a development node has these methods.
func install(ctx context.Context, node *jsonrpc.Client, wallet string) (err error) {
	call := func(method string, params ...any) (result any) {
		if err == nil {
			var answer *any
			if answer, err = jsonrpc.Call[any](ctx, node, method, params...); answer != nil {
				result = *answer
			}
		}
		return result
	}
	usdc, feeds := hotwallet.USDCOnPolygon(), chainlink.USDCOnPolygon()
	if err := node.Serves(ctx, usdc.ChainID); err != nil {
		return err
	}
	codes, err := contracts.Compile(ctx)
	const issuer = "0x0000000000000000000000000000000000015500"
	for _, account := range []string{wallet, issuer} {
		call("anvil_setBalance", account, jsonrpc.Quantity(10e18).String())
	}
	// A creation that is only simulated returns the contract's runtime code.
	call("anvil_setCode", usdc.Token, call("eth_call", map[string]string{"data": codes["Authorizing"]}, "latest"))
	call("anvil_setCode", feeds.Assets[0].Price.Address, contracts.Feed(99_980_000))
	call("anvil_setCode", feeds.GasCoin.Address, contracts.Feed(25_000_000))
	mint := eth.Keccak([]byte("mint(address,uint256)"))
	call("anvil_impersonateAccount", issuer)
	call("eth_sendTransaction", map[string]string{"from": issuer, "to": usdc.Token, "data": fmt.Sprintf("%#x%064s%064x", mint[:4], wallet[2:], int64(10_000e6))})
	call("anvil_mine", "0x1")
	return err
}

func writeSettings(dir, nodeURL, backend, key string) error {
	env := map[string]string{
		"ONRAMP_DATABASE": "sqlite:" + filepath.Join(dir, "onramp.db"), "ONRAMP_RPC_URL": nodeURL,
		"ONRAMP_PAYOUT_KEY": key, "ONRAMP_DAILY_CAP": "10000", "ONRAMP_SDN_DIR": dir,
		"ONRAMP_CUSTOMERS_URL": backend + "/customers", "ONRAMP_ALERT_URL": backend + "/alerts",
		"ONRAMP_WEBHOOK_URL": backend + "/events", "ONRAMP_WEBHOOK_SECRET": webhook.NewSecret(),
		"ONRAMP_LOCATIONS_FILE": filepath.Join(dir, "locations.json"), "ONRAMP_CALLERS_FILE": filepath.Join(dir, "callers"),
	}
	var callers, script strings.Builder
	for role, name := range map[string]string{"backend": "checkout", "network": "greendot", "operator": "ops-1"} {
		token := rand.Text()
		env[strings.ToUpper(role)+"_TOKEN"] = token
		fmt.Fprintf(&callers, "%x %s %s\n", sha256.Sum256([]byte(token)), role, name)
	}
	for _, name := range slices.Sorted(maps.Keys(env)) {
		fmt.Fprintf(&script, "export %s='%s'\n", name, strings.ReplaceAll(env[name], "'", `'\''`))
	}
	if err := os.Mkdir(dir, 0o700); err != nil { // an earlier run's database belongs to another key
		return err
	}
	write := func(name, text string) error { return os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600) }
	return errors.Join(
		write("SDN.CSV", `1,"EXAMPLE",,,,,,,,,,"Digital Currency Address - USDC 0x00000000000000000000000000000000c0ffee02."`+"\n"),
		write("SDN_COMMENTS.CSV", ""),
		write("locations.json", `[{"id": "loc_1", "locReference": "store-1", "name": "Example Shop"}]`),
		write("callers", callers.String()),
		write("env", script.String()),
	)
}
