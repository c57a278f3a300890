package release

import (
	"path"
	"slices"
	"strings"
	"testing"
)

// layers lists every package from the top down. A package imports only from
// lower lines, so no service imports another.
func layers() [][]string {
	return [][]string{
		{"examples/*", "internal/suites/*", "internal/suites/upgrade/host", "internal/testkit/withpostgres", "internal/testkit/localnet"},
		{"internal/suites/simulation/audit"},
		{"internal/suites/simulation/world"},
		{"internal/testkit/wallethost", "internal/testkit/webtest"},
		{"internal/testkit/anvil", "internal/testkit/modelchain"},
		{"internal/testkit/flowtest"},
		{"internal/testkit/pgtest", "internal/testkit/golden", "internal/testkit/released"},
		{"internal/testkit/testenv", "internal/testkit/contracts"},

		{"sandbox/playground"},
		{"console", "sandbox/sandboxhttp"},
		{"httpapi", "internal/webui"},
		{"internal/openapi"},
		{"internal/httpx", "internal/staff"},
		{"sandbox"},
		{"transaction/hotwallet", "transaction/ofac", "transaction/deliverertest", "pricing/chainlink", "cardorder/evm", "cardorder/issuertest", "retail/barcode"},
		{"internal/jsonrpc"},
		{"retail/settlement"},
		{"ledger"},
		{"cashin", "ordertemplate", "cardorder", "transaction", "payout", "retail", "webhook"},
		{"internal/port", "internal/books"},
		{"internal/delivery"},
		{"internal/purchase", "internal/backoffice"},
		{"pricing"},
		{"fees"},
		{"internal/write", "internal/lifecycle"},
		{"internal/check"},
		{"onramp"},
		{"internal/migrate"},
		{"internal/kernel"},
		{"store/memory", "store/sqlite", "store/postgres", "store/storetest"},
		{"store/internal/*"},
		{"store"},
		{"internal/audience", "internal/background", "internal/batch", "internal/eth", "internal/ids", "internal/null", "internal/number"},
	}
}

func layerOf(importPath string) int {
	return slices.IndexFunc(layers(), func(layer []string) bool {
		return slices.ContainsFunc(layer, func(pattern string) bool {
			matched, _ := path.Match(pattern, short(importPath))
			return matched && strings.HasPrefix(importPath, module)
		})
	})
}

func TestImportsPointDown(t *testing.T) {
	for _, line := range goList(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...") {
		paths := strings.Fields(line)
		own := layerOf(paths[0])
		if own < 0 {
			t.Errorf("%s has no layer", paths[0])
		}
		for _, imported := range paths[1:] {
			if theirs := layerOf(imported); theirs >= 0 && theirs <= own {
				t.Errorf("%s imports %s, which is not below it", paths[0], imported)
			}
		}
	}
}

func TestWhoMayImportWhat(t *testing.T) {
	for name, text := range files(t, ".go") {
		header, _, _ := strings.Cut(text, "\nfunc ")
		if strings.HasPrefix(name, "examples/") && strings.Contains(header, module+"/internal/") {
			t.Errorf("%s imports an internal package, so a host cannot copy it", name)
		}
	}
}

func TestAFlowCompilesOnlyWhatItNeeds(t *testing.T) {
	optional := []string{
		"sqlite", "pgx", "barcode", "net/http", "html/template", "testing", "secp256k1",
		"/ledger", "/settlement", "/console", "/hotwallet", "/ofac", "/chainlink", "/jsonrpc",
	}
	for _, dependency := range goList(t, "-deps", "./cashin", "./ordertemplate", "./cardorder", "./retail", "./transaction", "./fees", "./pricing") {
		if slices.ContainsFunc(optional, func(part string) bool { return strings.Contains(dependency, part) }) {
			t.Errorf("a flow compiles %s", dependency)
		}
	}
}
