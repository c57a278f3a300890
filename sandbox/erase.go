package sandbox

import (
	"context"
	"errors"
	"log/slog"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
)

// followErasures has the simulated directory forget the name and address of each
// customer whom the library erases. Their id and script stay.
func (s *System) followErasures(log *slog.Logger) {
	backoffice.AfterErase((*kernel.Core)(s.Core), func(ctx context.Context, id string) {
		_, err := change(ctx, s.World, kindCustomer, id, func(c *Customer) error {
			c.Name, c.Address = "", nil
			return nil
		})
		if err != nil && !errors.Is(err, onramp.ErrNotFound) {
			log.ErrorContext(ctx, "the simulated directory could not erase a customer", "error", err)
		}
	})
}
