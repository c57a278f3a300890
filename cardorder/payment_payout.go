package cardorder

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

func (s *Service) checkSendable(*paymentRecord) error {
	return check.Invalid("send", "needs package payout")
}
func (s *Service) startPayout(*write.Unit, *paymentRecord, onramp.Audit) (string, error) {
	return "", nil
}
