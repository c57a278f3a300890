package settlement

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// ImportParams is a network's file, and the period that it covers.
type ImportParams struct {
	Network string
	// From and To are required, and To is excluded. The period must have ended.
	// Cash that was reported in it is expected to be in a file.
	From, To time.Time
	// File is read once, to its end.
	File io.Reader
	// Layout is optional, and names one of [Config.Layouts]. By default it is the
	// network's own, or else the default layout.
	Layout string
	// DryRun finds what an import would find, and stores nothing.
	DryRun bool
	// Audit is optional.
	Audit onramp.Audit
}

// ImportResult is the settlement that a file makes.
type ImportResult struct {
	Settlement
	// Created is false for a dry run, and for a file that was imported before.
	Created bool
	// Preview has the first 20 breaks of a dry run. They have no ids.
	Preview []Break
	// Columns says how a dry run read each column, and Warnings what looks wrong.
	Columns  []Column
	Warnings []string
}

// MarshalJSON writes the settlement, with the preview of a dry run in it.
func (r ImportResult) MarshalJSON() ([]byte, error) {
	data, err := r.Settlement.MarshalJSON()
	if err != nil || r.Preview == nil {
		return data, err
	}
	more, err := json.Marshal(struct {
		Preview  []Break  `json:"preview"`
		Columns  []Column `json:"columns"`
		Warnings []string `json:"warnings"`
	}{r.Preview, r.Columns, r.Warnings})
	if err != nil {
		return nil, err
	}
	return append(append(data[:len(data)-1], ','), more[1:]...), nil
}

// Import reads a file and matches it to the deposits. If the file cannot be
// read, the error names the line and the cause, and nothing is stored. A file
// may have up to 1 GiB and 2,000,000 lines, and a line up to 64 KiB.
//
// A file with the same lines for the same network and period is the same
// settlement, however it was saved. So after any other error, import it again:
// that finishes the work, and repeats none of it. The same lines for another
// period are refused.
func (s *Service) Import(ctx context.Context, params ImportParams) (ImportResult, error) {
	var layout Layout
	draft, err := write.Read(ctx, s.core, func(u *write.Unit) (draft *record, err error) {
		draft, layout, err = s.accept(u, params)
		return draft, err
	})
	if err != nil {
		return ImportResult{}, err
	}
	f := &file{network: draft.Network, allHeld: &s.held}
	defer f.release()
	if err := read(ctx, params.File, layout, draft, f); err != nil {
		return ImportResult{}, err
	}
	c := draft.Currency
	draft.Lines, draft.Total, draft.Commission = f.lines, c.Amount(f.total.decimal()), c.Amount(f.commission.decimal().Round(c.Decimals()))
	if params.DryRun {
		return s.rehearse(ctx, draft, f)
	}
	r, created, err := s.store(ctx, draft, f)
	if err == nil {
		err = s.restore(ctx, r, f)
	}
	f.release()
	if err == nil {
		r, err = s.match(ctx, r, params.Audit)
	}
	if err != nil {
		return ImportResult{}, err
	}
	return ImportResult{Settlement: r.view(), Created: created}, nil
}

func (s *Service) accept(u *write.Unit, params ImportParams) (*record, Layout, error) {
	network, networkErr := s.tills.Network(params.Network)
	currency, _ := s.tills.Currency(network) // it fails as Network does
	layout, known := s.layouts[check.Fold(cmp.Or(params.Layout, network))]
	if !known {
		layout = Layout{}.withDefaults()
	}
	from, to := params.From.UTC().Truncate(time.Millisecond), params.To.UTC().Truncate(time.Millisecond)
	draft := &record{
		Network: network, Currency: currency, From: from, To: to, Breaks: map[BreakKind]int{},
		ReversalsOnly: layout.Signs == SignsReversalsOnly, Actor: cmp.Or(params.Audit.Actor, check.Tidy(kernel.Actor(u.Context()))),
	}
	return draft, layout, cmp.Or(
		networkErr,
		check.That(!from.IsZero(), "from", "is required"), check.Time("from", from),
		check.That(!to.IsZero(), "to", "is required"), check.Time("to", to),
		check.That(to.After(from), "to", "must be after from"),
		check.That(!to.After(u.Now), "to", "must not be in the future: the file could not list the rest of the period's cash"),
		check.That(known || params.Layout == "", "layout", "is not one of the configured layouts"),
		check.Provider("file", params.File),
		check.Audit(params.Audit),
	)
}

// update changes a settlement that is being imported or withdrawn.
func (s *Service) update(ctx context.Context, id string, change func(*write.Unit, *record) error) (*record, error) {
	return write.Update(ctx, s.core, "settlement.Import", func(u *write.Unit) (*record, error) {
		r, err := write.Follow[record](u, id)
		if err != nil {
			return nil, err
		}
		return r, change(u, r)
	})
}
