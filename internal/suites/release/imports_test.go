package release

import (
	"slices"
	"strings"
	"testing"
)

// layers lists the packages from the top down. A package imports only from
// lower lines, so no service imports another.
func layers() [][]string {
	return [][]string{
		{"httpapi"},
		{"internal/httpx"},
		{"sandbox"},
		{"cardorder/evm", "retail/barcode"},
		{"cashin", "ordertemplate", "cardorder", "transaction", "retail", "webhook"},
		{"internal/port"},
		{"internal/purchase"},
		{"pricing"},
		{"fees"},
		{"internal/write", "internal/lifecycle"},
		{"internal/check"},
		{"onramp"},
		{"internal/kernel"},
		{"store/memory", "store/sqlite", "store/postgres", "store/storetest"},
		{"store"},
	}
}

func layerOf(path string) int {
	return slices.IndexFunc(layers(), func(layer []string) bool { return slices.Contains(layer, short(path)) })
}

func TestImportsPointDown(t *testing.T) {
	for _, path := range publicPackages(t) {
		if layerOf(path) < 0 {
			t.Errorf("%s has no layer", path)
		}
	}
	for _, line := range goList(t, "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...") {
		paths := strings.Fields(line)
		for _, dependency := range paths[1:] {
			if own, theirs := layerOf(paths[0]), layerOf(dependency); own >= 0 && theirs >= 0 && theirs <= own {
				t.Errorf("%s depends on %s, which is not below it", paths[0], dependency)
			}
		}
	}
}

func TestAFlowCompilesOnlyWhatItNeeds(t *testing.T) {
	for _, flow := range []string{"./cashin", "./ordertemplate", "./cardorder", "./retail", "./transaction", "./fees", "./pricing"} {
		for _, dependency := range goList(t, "-deps", flow) {
			for _, unwanted := range []string{"sqlite", "pgx", "barcode", "net/http", "testing"} {
				if strings.Contains(dependency, unwanted) {
					t.Errorf("%s compiles %s", flow, dependency)
				}
			}
		}
	}
}
