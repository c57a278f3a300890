package postgres

import (
	"context"

	"github.com/onramp/onramp/store"
)

// CommitTogether sends commits as one batch, which a caller cannot force, and
// reports whether it landed. If not, and with no error, each is to be sent alone.
func (s *Store) CommitTogether(ctx context.Context, commits ...[]store.Write) (bool, error) {
	verdicts, err := s.records.way.(*pooled).applyTogether(ctx, commits)
	return err == nil && verdicts[0] == applied, err
}

// GetTogether reads keys as one batch.
func (s *Store) GetTogether(ctx context.Context, keys ...store.Key) ([]store.Record, error) {
	return s.records.way.(*pooled).getEach(ctx, keys)
}
