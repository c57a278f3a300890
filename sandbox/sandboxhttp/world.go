package sandboxhttp

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/sandbox"
)

func (s *Server) getNetwork(r httpx.Request) (httpx.Reply, error) {
	name, networks := check.Fold(r.Param("provider")), []string{sandbox.GreenDot, sandbox.CornerShop, sandbox.Tienda, sandbox.Konbini}
	return httpx.OK(map[string]string{"token": s.Token(httpapi.Caller{Role: httpapi.RoleNetwork, ID: name})},
		check.That(slices.Contains(networks, name), "provider", "must be one of "+strings.Join(networks, ", ")))
}

type staffBody struct {
	Name string       `json:"name"`
	Role httpapi.Role `json:"role"`
}

func (s *Server) addStaff(r httpx.Request) (httpx.Reply, error) {
	body, err := httpx.Body[staffBody](r)
	body = staffBody{strings.TrimSpace(body.Name), httpapi.Role(check.Fold(string(body.Role)))}
	return httpx.Created(struct {
		staffBody
		Token string `json:"token"`
	}{body, s.Token(httpapi.Caller{Role: body.Role, ID: body.Name})},
		cmp.Or(err, check.Required("name", body.Name), check.That(body.Role.Staff(), "role", "must be support, operator or compliance")))
}

func (s *Server) setDown(r httpx.Request) (httpx.Reply, error) {
	body, err := httpx.Body[struct {
		Down *bool `json:"down"`
	}](r)
	if err := cmp.Or(err, check.That(body.Down != nil, "down", "is required")); err != nil {
		return httpx.Reply{}, err
	}
	return httpx.OK(body, s.system.World.SetDown(r.Context(), sandbox.Provider(r.Param("name")), *body.Down))
}

type couponBody struct {
	Code    string           `json:"code"`
	Amount  *decimal.Decimal `json:"amount"`
	Rate    *decimal.Decimal `json:"rate"`
	MaxUses *int             `json:"maxUses"`
}

func (s *Server) addCoupon(r httpx.Request) (httpx.Reply, error) {
	body, err := httpx.Body[couponBody](r)
	if err := cmp.Or(err,
		check.Required("code", body.Code),
		check.That(body.Amount != nil || body.Rate != nil, "amount", "is required, unless rate is given"),
		check.That(body.Amount == nil || body.Rate == nil, "rate", "must not be set beside amount"),
		check.That(body.MaxUses == nil || *body.MaxUses > 0, "maxUses", "must be at least 1: leave it out for no cap"),
	); err != nil {
		return httpx.Reply{}, err
	}
	var coupon cardorder.Coupon
	set(&coupon.Amount, body.Amount)
	set(&coupon.Rate, body.Rate)
	set(&coupon.MaxUses, body.MaxUses)
	return httpx.Created(struct {
		Code    string         `json:"code"`
		Amount  *onramp.Amount `json:"amount"`
		Rate    *onramp.Amount `json:"rate"`
		MaxUses *int           `json:"maxUses"`
	}{body.Code, shown(body.Amount), shown(body.Rate), body.MaxUses}, s.system.World.SetCoupon(r.Context(), body.Code, coupon))
}

func shown(d *decimal.Decimal) *onramp.Amount {
	if d == nil {
		return nil
	}
	return &onramp.Amount{Decimal: *d}
}

// advance moves the clock, and does the work that is then due.
func (s *Server) advance(r httpx.Request) (httpx.Reply, error) {
	body, err := httpx.Body[struct {
		Advance string `json:"advance"`
	}](r)
	by, parseErr := time.ParseDuration(strings.TrimSpace(body.Advance))
	if err := cmp.Or(err, check.That(parseErr == nil && by >= 0, "advance", `must be a duration like "0s", "61m" or "48h", and not negative`)); err != nil {
		return httpx.Reply{}, err
	}
	err = s.Advance(r.Context(), by)
	return httpx.OK(map[string]time.Time{"now": s.system.Clock.Now().Truncate(time.Millisecond)}, err)
}
