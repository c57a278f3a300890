package sqlstore

import (
	"strings"

	"github.com/onramp/onramp/store"
)

// WebhookKind is the one kind whose due records are also indexed by owner, so
// that one webhook subscriber's backlog does not slow another's queue.
const WebhookKind = "delivery"

// IDRange returns the ids that q allows as low <= id < high. With both ends
// always set, one prepared statement serves every page of a list.
func IDRange(q store.Query) (low, high string) {
	if q.After != "" {
		low = q.After + "\x01" // the next id, since none holds NUL
	}
	if q.Before == "" {
		return low, strings.Repeat("\U0010FFFF", 64) // above any 255 bytes of UTF-8
	}
	return low, q.Before
}
