package hotwallet

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/write"
)

// searchAgainAfter spaces out the searches for a transaction that was not found.
const searchAgainAfter = 10 * time.Minute

// search looks for the transactions that used some of the key's nonces. No
// standard request finds them, so it tries two ways. It is stored, since it may
// take many polls.
type search struct {
	// Nonces are in ascending order, and had all been used by the block at Height.
	Nonces []uint64 `json:"nonces"`
	Height uint64   `json:"height"`
	// Bisected says that only the logs are left to try.
	Bisected bool    `json:"bisected,omitempty"`
	Logs     logScan `json:"logs"`
}

// searcher takes a search one poll further.
type searcher struct {
	search
	node *node
	// known has the transactions that need not be fetched again.
	known map[jsonrpc.Word]bool
	found map[uint64]*chainTx
}

type wireTx struct {
	Hash        jsonrpc.Word
	From        jsonrpc.Address
	To          *jsonrpc.Address
	Nonce       jsonrpc.Quantity
	Input       jsonrpc.Data
	BlockNumber *jsonrpc.Quantity
}

// lost reports whether only a search can tell what used a slot's nonce.
func (r *record) lost(s *slot, now time.Time) bool {
	return s != nil && s.Nonce < r.View.Mined && s.Found == nil && (s.Transfer == "" || s.receiptOverdue(now))
}

// nextSearch returns the stored search, or else a new one.
func (r *record) nextSearch(f finality, now time.Time) (next search) {
	if r.Search != nil {
		next = *r.Search
		next.Nonces = slices.DeleteFunc(slices.Clone(next.Nonces), func(nonce uint64) bool { return !r.lost(r.slot(nonce), now) })
		return next
	}
	for _, s := range r.Slots {
		if r.lost(s, now) && s.SearchOnceFinal <= f.height && now.Sub(s.SearchedAt) >= searchAgainAfter {
			next.Nonces = append(next.Nonces, s.Nonce)
		}
	}
	next.Height, next.Logs = r.View.Height, logScan{Floor: r.Floor, Top: r.View.Height}
	return next
}

// searchForLost returns the record with what the search has found, even with an error.
func (w *Wallet) searchForLost(ctx context.Context, r *record, f finality) (*record, error) {
	s := searcher{search: r.nextSearch(f, w.core.Now()), node: w.node, known: map[jsonrpc.Word]bool{}, found: map[uint64]*chainTx{}}
	if len(s.Nonces) == 0 && r.Search == nil {
		return r, nil
	}
	for _, slot := range r.Slots {
		if slot.Found != nil {
			s.known[slot.Found.Hash] = true
		}
	}
	fault := s.advance(ctx)
	stored, err := w.update(ctx, "hotwallet.search", func(u *write.Unit, r *record) error {
		if r.View == nil {
			return errUnreconciled
		}
		r.takeIn(s, f, u.Now)
		return nil
	})
	if err != nil {
		return r, err
	}
	return stored, fault
}

// takeIn stores a search's findings. Neither a find nor a miss counts while a
// reorganisation could undo it, and a miss counts only if every block was read.
func (r *record) takeIn(s searcher, f finality, now time.Time) {
	r.Search = nil
	for _, nonce := range s.Nonces {
		switch slot, tx := r.slot(nonce), s.found[nonce]; {
		case !r.lost(slot, now):
		case tx != nil && tx.Height <= f.height:
			slot.Found, slot.Anomaly = tx, ""
		case tx != nil:
			slot.SearchOnceFinal, slot.Anomaly = tx.Height, ""
		case !s.Logs.finished():
			r.Search = cmp.Or(r.Search, &search{Height: s.Height, Bisected: s.Bisected, Logs: s.Logs})
			r.Search.Nonces = append(r.Search.Nonces, nonce)
		case slot.SearchOnceFinal == 0:
			slot.SearchOnceFinal = s.Height
		default:
			slot.Anomaly, slot.SearchedAt = anomalyNotFound, now
		}
	}
}

func (s *searcher) advance(ctx context.Context) error {
	if !s.Bisected {
		if err := s.bisect(ctx, s.Nonces, s.Logs.Floor, s.Height); err != nil && !jsonrpc.Refused(err) {
			return err
		}
		s.Bisected = true
	}
	if s.complete() {
		return nil
	}
	topics := []any{[]jsonrpc.Word{topic(transferEvent), topic(canceledEvent)}, s.node.sender.Word()}
	return s.node.scanLogs(ctx, &s.Logs, topics, func(logs []wireLog) (bool, error) { return s.visit(ctx, logs) })
}

func (s *searcher) complete() bool {
	return !slices.ContainsFunc(s.Nonces, func(nonce uint64) bool { return s.found[nonce] == nil })
}

// keep reports whether the transaction is one of the key's.
func (s *searcher) keep(tx wireTx) bool {
	if tx.From != s.node.sender || tx.BlockNumber == nil {
		return false
	}
	found := &chainTx{Hash: tx.Hash, Height: uint64(*tx.BlockNumber)}
	if tx.To != nil {
		found.Intent = s.node.intentOf(*tx.To, tx.Input)
	}
	s.found[uint64(tx.Nonce)] = found
	return true
}

// bisect narrows down the blocks in which the key's count of transactions rose.
// It finds any transaction, but only on a node that keeps the state of old blocks.
func (s *searcher) bisect(ctx context.Context, nonces []uint64, floor, top uint64) error {
	if len(nonces) == 0 || top <= floor {
		return nil
	}
	if top == floor+1 {
		block, err := ask[struct{ Transactions []wireTx }](ctx, s.node, "eth_getBlockByNumber", at(top), true)
		for _, tx := range block.Transactions {
			s.keep(tx)
		}
		return err
	}
	middle := floor + (top-floor)/2
	count, err := s.node.nonce(ctx, at(middle))
	if err != nil {
		return err
	}
	split, _ := slices.BinarySearch(nonces, count)
	if err := s.bisect(ctx, nonces[split:], middle, top); err != nil {
		return err
	}
	return s.bisect(ctx, nonces[:split], floor, middle)
}

// visit fetches the transactions of one range's logs. That works on any node, but
// finds no transaction that reverted.
func (s *searcher) visit(ctx context.Context, logs []wireLog) (stop bool, err error) {
	first, last := s.Nonces[0], s.Nonces[len(s.Nonces)-1]
	reachedFirst := false
	for _, log := range logs {
		// Spammers have tokens log transfers of nothing, though not to the key itself.
		if to, units, ok := s.node.payment(log); s.known[log.TransactionHash] || ok && units.IsZero() && to != s.node.sender {
			continue
		}
		tx, err := ask[wireTx](ctx, s.node, "eth_getTransactionByHash", log.TransactionHash)
		if err != nil {
			return false, err
		}
		if !s.keep(tx) {
			continue
		}
		if reachedFirst = reachedFirst || uint64(tx.Nonce) <= first; uint64(tx.Nonce) >= last {
			break
		}
	}
	if reachedFirst { // earlier blocks hold only earlier nonces
		s.Logs.Floor = s.Logs.Top
	}
	return reachedFirst, nil
}
