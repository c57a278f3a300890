package retail

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

func (s *Service) declarePauses() {
	for _, network := range s.networks {
		backoffice.Pausable(s.core, onramp.PauseNetwork(network.Name))
	}
	for _, asset := range s.pricer.Assets() {
		backoffice.Pausable(s.core, onramp.PauseAsset(asset.Code, asset.Network))
	}
}

// paused reports whether the order's retail network or its asset is paused.
func (s *Service) paused(u *write.Unit, order purchase.Order) (bool, error) {
	return backoffice.Paused(u.Context(), s.core,
		onramp.PauseNetwork(order.Network), onramp.PauseAsset(order.Destination.Asset, order.Destination.Network))
}

func (s *Service) checkNotPaused(u *write.Unit, order purchase.Order) error {
	paused, err := s.paused(u, order)
	if paused {
		return check.Refuse(onramp.ErrPaused, "", "this retail network or this asset is paused")
	}
	return err
}
