package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func TestRun(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	flowtest.Equal(t, "output", out.String(), ""+
		"2 items: committed; orders 1, cash-ins 1, events 1\n"+
		"0 items: rolled back; orders 1, cash-ins 1, events 1\n")
}

func TestARollbackLeavesNoRecordClaimOrEvent(t *testing.T) {
	s := flowtest.Must(openShop(t.Context(), filepath.Join(t.TempDir(), "shop.db")))(t)
	defer s.store.Close()
	customer := flowtest.Must(s.system.World.AddCustomer(t.Context()))(t)
	kinds := func() (list string) {
		const query = `SELECT coalesce(group_concat(kind, ' ' ORDER BY kind), '') FROM onramp_records WHERE kind NOT LIKE 'sandbox.%'`
		if err := s.store.DB().QueryRowContext(t.Context(), query).Scan(&list); err != nil {
			t.Fatal(err)
		}
		return list
	}

	if err := s.checkout(t.Context(), customer.ID, 0); err == nil || !strings.Contains(err.Error(), "CHECK") {
		t.Fatalf("got %v, want the shop's own constraint to fail", err)
	}
	flowtest.Equal(t, "after a rollback", kinds(), "")
	flowtest.Equal(t, "checkout", s.checkout(t.Context(), customer.ID, 1), nil)
	flowtest.Equal(t, "after a commit", kinds(), "cash_in code event")
}
