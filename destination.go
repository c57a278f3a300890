package onramp

// Destination is where the crypto of a cash purchase goes.
type Destination struct {
	// Asset and Network name one of the pricer's assets, such as "usdc" on "polygon".
	Asset   string `json:"asset"`
	Network string `json:"network"`
	Wallet  Wallet `json:"wallet"`
}

// Wallet names the receiving wallet in exactly one of three ways.
type Wallet struct {
	// ID is a custodial wallet at the host, and starts with "wlt_".
	ID string `json:"wallet,omitempty"`
	// BlockchainAddress is an address on the destination's network.
	BlockchainAddress string `json:"blockchainAddress,omitempty"`
	// ExternalAccount is an address saved at the host, and starts with "cpBcAddr_".
	ExternalAccount string `json:"externalAccount,omitempty"`
}
