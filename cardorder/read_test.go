package cardorder_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func TestLists(t *testing.T) {
	each(t, func(s shop) {
		mine, theirs := s.Customer(), s.Customer()
		var made []order // two of mine and one of theirs in each of three instants
		for i := range 9 {
			made = append(made, s.do(s.create(params{CustomerID: []string{mine, mine, theirs}[i%3]})))
			s.Clock.Advance(time.Duration(i%3/2) * time.Second)
		}
		made[1], made[5] = s.do(s.cancel(made[1])), s.do(s.cancel(made[5]))
		middle := made[3].CreatedAt

		for name, c := range map[string]struct {
			params cardorder.ListParams
			want   []int
		}{
			"all":         {cardorder.ListParams{}, []int{8, 7, 6, 5, 4, 3, 2, 1, 0}},
			"customer":    {cardorder.ListParams{CustomerID: theirs}, []int{8, 5, 2}},
			"status":      {cardorder.ListParams{Status: cancelled}, []int{5, 1}},
			"both":        {cardorder.ListParams{CustomerID: mine, Status: pending}, []int{7, 6, 4, 3, 0}},
			"one instant": {cardorder.ListParams{Paging: onramp.Paging{CreatedAfter: middle, CreatedBefore: middle}}, []int{5, 4, 3}},
			"nobody":      {cardorder.ListParams{CustomerID: "' OR 1=1 --"}, nil},
			"in passing":  {cardorder.ListParams{Status: cardorder.StatusTransactionComplete}, nil},
		} {
			var got, want []order
			for _, i := range c.want {
				want = append(want, made[i])
			}
			c.params.Paging.Limit = 2
			for o, err := range s.CardOrders.All(s.ctx(), c.params) {
				got = append(got, s.must(o, err))
			}
			flowtest.Equal(s.T, name, got, want)
		}

		page := flowtest.Must(s.CardOrders.List(s.ctx(), cardorder.ListParams{Paging: onramp.Paging{Limit: 100}}))(s.T)
		slices.Reverse(made)
		flowtest.Equal(s.T, "one page", page, onramp.Page[order]{Data: made})
	})
}

func TestBadLookUps(t *testing.T) {
	each(t, func(s shop) {
		for param, bad := range map[string]cardorder.ListParams{
			"status":     {Status: "ready"},
			"customerId": {CustomerID: strings.Repeat("a", 256)},
			"limit":      {Paging: onramp.Paging{Limit: 101}},
			"cursor":     {Paging: onramp.Paging{Cursor: "nonsense"}},
		} {
			_, err := s.CardOrders.List(s.ctx(), bad)
			flowtest.Equal(s.T, "field", flowtest.Refused(s.T, err, onramp.ErrInvalidArgument).Param, param)
		}
		s.refuses(onramp.ErrNotFound, "transactionHash", s.find(unknownHash))
		s.refuses(onramp.ErrNotFound, "id", func() (order, error) { return s.CardOrders.Get(s.ctx(), "co_none") })
	})
}
