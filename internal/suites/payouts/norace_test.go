//go:build !race

package payouts

const underRace = false
