package hotwallet

import (
	"cmp"
	"context"
	"slices"

	"github.com/onramp/onramp/internal/jsonrpc"
)

const (
	// mostLogRequests bounds one poll's share of a scan. The next poll goes on from there.
	mostLogRequests = 100
	// widestRange is the most blocks that one request for logs asks for.
	widestRange = 100_000
)

// The token's events.
const (
	transferEvent = "Transfer(address,address,uint256)"
	usedEvent     = "AuthorizationUsed(address,bytes32)"
	canceledEvent = "AuthorizationCanceled(address,bytes32)"
)

func topic(event string) jsonrpc.Word { return keccak([]byte(event)) }

type wireLog struct {
	Address         jsonrpc.Address
	Topics          []jsonrpc.Word
	Data            jsonrpc.Data
	TransactionHash jsonrpc.Word
	Removed         bool
}

// logScan is the stored position of a search through the token's logs. The blocks
// above Floor, up to Top, have yet to be read, Width of them at a time.
type logScan struct {
	Floor uint64 `json:"floor"`
	Top   uint64 `json:"top"`
	Width uint64 `json:"width,omitempty"`
}

func (s logScan) finished() bool { return s.Top <= s.Floor }

// scanLogs reads the newest blocks first, and gives visit the logs of each range,
// oldest first. If visit stops the scan or fails, that range counts as unread.
func (n *node) scanLogs(ctx context.Context, s *logScan, topics []any, visit func([]wireLog) (stop bool, err error)) error {
	for requests := 0; !s.finished() && requests < mostLogRequests; requests++ {
		width := min(cmp.Or(s.Width, widestRange), s.Top-s.Floor)
		logs, err := ask[[]wireLog](ctx, n, "eth_getLogs", map[string]any{
			"address": n.token, "fromBlock": at(s.Top - width + 1), "toBlock": at(s.Top), "topics": topics,
		})
		if jsonrpc.MayBeTooWide(err) && width > 1 {
			if s.Width = width / 2; jsonrpc.Refused(err) { // a time-out is too slow to try again in this poll
				continue
			}
		}
		if err != nil {
			return err
		}
		if stop, err := visit(slices.DeleteFunc(logs, func(l wireLog) bool { return l.Removed })); stop || err != nil {
			return err
		}
		// The range widens again, as a refusal may have had another cause.
		s.Top, s.Width = s.Top-width, min(width+width/16+1, widestRange)
	}
	return nil
}
