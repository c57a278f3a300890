// Package contracts has the stand-ins for a token and a price feed that tests and
// package localnet put on a development node.
package contracts

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

//go:embed token.sol
var source []byte

// Compile returns the creation code of each contract in token.sol, by name. It needs
// solcjs on PATH.
func Compile(ctx context.Context) (map[string]string, error) {
	dir, err := os.MkdirTemp("", "contracts")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	if err := os.WriteFile(filepath.Join(dir, "token.sol"), source, 0o600); err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, "solcjs", "--bin", "--output-dir", dir, "token.sol")
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("solcjs: %w\n%s", err, output)
	}
	codes := map[string]string{}
	for _, name := range []string{"Token", "Account", "Stablecoin", "Authorizing", "Euro"} {
		code, err := os.ReadFile(filepath.Join(dir, "token_sol_"+name+".bin"))
		if err != nil {
			return nil, err
		}
		codes[name] = "0x" + string(code)
	}
	return codes, nil
}

// Feed returns the runtime code of an AggregatorV3 feed with 8 decimals, whose
// answer is always as fresh as the block.
func Feed(answer uint32) string {
	return "0x" +
		"60003560e01c63313ce56714602157" + // if the selector is decimals(), jump to 0x21
		"63" + fmt.Sprintf("%08x", answer) + "602052" + // word 1 is the answer
		"42606052" + // word 3 is the block's time
		"60a06000f3" + // return five words
		"00" +
		"5b600860005260206000f3" // 0x21: return 8
}
