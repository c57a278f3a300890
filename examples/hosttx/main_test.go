package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestRun(t *testing.T) {
	var out strings.Builder
	must(t, run(t.Context(), &out))
	const want = "2 items: committed; orders 1, cash-ins 1, events 1\n" +
		"0 items: rolled back; orders 1, cash-ins 1, events 1\n"
	if diff := cmp.Diff(want, out.String()); diff != "" {
		t.Errorf("output (-want +got):\n%s", diff)
	}
}

func TestARollbackLeavesNoRecordClaimOrEvent(t *testing.T) {
	s, err := openShop(t.Context(), filepath.Join(t.TempDir(), "shop.db"))
	must(t, err)
	defer s.store.Close()
	customer, err := s.system.World.AddCustomer(t.Context())
	must(t, err)
	wantKinds := func(want string) {
		t.Helper()
		const query = `SELECT coalesce(group_concat(kind, ' ' ORDER BY kind), '') FROM onramp_records WHERE kind <> 'format' AND kind NOT LIKE 'sandbox.%'`
		var got string
		if must(t, s.store.DB().QueryRowContext(t.Context(), query).Scan(&got)); got != want {
			t.Errorf("the store holds %q, want %q", got, want)
		}
	}

	if err := s.checkout(t.Context(), customer.ID, 0); err == nil || !strings.Contains(err.Error(), "CHECK") {
		t.Fatalf("got %v, want the shop's own constraint to fail", err)
	}
	wantKinds("")
	must(t, s.checkout(t.Context(), customer.ID, 1))
	wantKinds("cash_in code event")
}
