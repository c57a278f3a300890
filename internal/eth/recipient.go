package eth

import (
	"errors"
	"fmt"
	"strings"
)

// CheckRecipient refuses an address that nobody could spend from: a burn address
// or the contract of a well-known token. Any other text passes, so it suits the
// addresses of every chain.
func CheckRecipient(address string) error {
	if isBurn(strings.ToLower(strings.TrimSpace(address))) {
		return errors.New("is a burn address, so whatever is sent to it is lost")
	}
	if token := TokenName(address); token != "" {
		return ContractError(token)
	}
	return nil
}

// ContractError is the fault of sending to a token's own contract.
func ContractError(token string) error {
	return fmt.Errorf("is the contract of %s and not a wallet, so whatever is sent to it is lost", token)
}

func isBurn(address string) bool {
	digits, ok := strings.CutPrefix(address, "0x")
	if !ok || !isHex(digits, addressDigits) {
		return false
	}
	const lastPrecompile = "11"
	switch low := strings.TrimLeft(digits, "0"); {
	case len(low) < 2, len(low) == 2 && low <= lastPrecompile, strings.TrimRight(low, "0") == "dead":
		return true
	}
	return digits == "dead000000000000000042069420694206942069" ||
		strings.Trim(digits, "e") == "" || // stands for a chain's own coin
		strings.Trim(digits, "f") == ""
}

// tokens are the contracts that people paste by mistake from a block explorer or
// a wallet's token page. Nobody has a key for one, so each is refused on every
// chain. The list is never written to.
var tokens = [...]struct{ name, contract string }{
	{"USDC on Polygon", "0x3c499c542cEF5E3811e1192ce70d8cC03d5c3359"},
	{"USDC.e on Polygon", "0x2791Bca1f2de4661ED88A30C99A7a9449Aa84174"},
	{"USDT on Polygon", "0xc2132D05D31c914a87C6611C10748AEb04B58e8F"},
	{"DAI on Polygon", "0x8f3Cf7ad23Cd3CaDbD9735AFf958023239c6A063"},
	{"WETH on Polygon", "0x7ceB23fD6bC0adD59E62ac25578270cFf1b9f619"},
	{"WPOL on Polygon", "0x0d500B1d8E8eF31E21C99d1Db9A6444d3ADf1270"},
	{"POL on Polygon", "0x0000000000000000000000000000000000001010"},
	{"USDC on Ethereum", "0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48"},
	{"USDT on Ethereum", "0xdAC17F958D2ee523a2206206994597C13D831ec7"},
	{"DAI on Ethereum", "0x6B175474E89094C44Da98b954EedeAC495271d0F"},
	{"WETH on Ethereum", "0xC02aaA39b223FE8D0A0e5C4F27eAD9083C756Cc2"},
	{"WBTC on Ethereum", "0x2260FAC5E5542a773Aa44fBCfeDf7C193bc2C599"},
	{"USDC on Base", "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913"},
	{"USDC on Arbitrum", "0xaf88d065e77c8cC2239327C5EDb3A432268e5831"},
	{"USDC on Optimism", "0x0b2C639c533813f4Aa9D7837CAf62653d097Ff85"},
	{"EURe v1 on Gnosis", "0xcB444e90D8198415266c6a2724b7900fb12FC56E"},
	{"EURe v2 on Gnosis", "0x420CA0f9B9b604cE0fd9C18EF134C705e5Fa3430"},
}

// TokenName returns the name of a well-known token, such as "USDC on Polygon", or "".
func TokenName(contract string) string {
	for _, token := range &tokens {
		if SameAddress(contract, token.contract) {
			return token.name
		}
	}
	return ""
}
