package ledger

import (
	"context"

	"github.com/onramp/onramp/internal/write"
)

// steadyTries bounds how often a read starts again because the worker crossed it.
const steadyTries = 5

// steadily runs a read of several steps until no entry is booked in the course
// of it, or until it vouches for its own result. It reports false if neither came
// about, and then returns the last result.
func steadily[T any](ctx context.Context, s *Service, read func(*write.Unit) (result T, sound bool, err error)) (result T, sound bool, err error) {
	for try := 0; try < steadyTries && !sound && err == nil; try++ {
		result, err = write.Read(ctx, s.core, func(u *write.Unit) (result T, err error) {
			before, err := loadGuard(u)
			if err != nil {
				return result, err
			}
			if result, sound, err = read(u); err != nil || sound {
				return result, err
			}
			after, err := write.Read(ctx, s.core, loadGuard)
			sound = err == nil && after.Folds == before.Folds
			return result, err
		})
	}
	return result, sound, err
}
