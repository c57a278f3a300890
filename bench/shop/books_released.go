//go:build released

package shop

import (
	"context"
	"errors"

	"github.com/onramp/onramp"
)

type books struct{}

func (books) open(*onramp.Core) error { return errors.New("the previous release has no ledger") }

func (books) verify(context.Context, int) error { return nil }
