package settlement

import (
	"context"
	"fmt"

	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/write"
)

const previewSize = 20

// rehearsal is what a dry run has to remember from one step to the next, since
// it stores no listing. Its methods do nothing on nil.
type rehearsal struct {
	file *file
	// left has the deposits that the file's lines under their reference leave unpaired.
	left    map[string]bool
	preview []Break
}

// rehearse is a dry run: the same matching, in units that are never committed.
func (s *Service) rehearse(ctx context.Context, r *record, f *file) (ImportResult, error) {
	known, err := write.Read(ctx, s.core, func(u *write.Unit) (*record, error) {
		r.Status, r.CreatedAt = StatusImported, u.Now
		return importedBefore(u, r, f)
	})
	result := ImportResult{Preview: []Break{}, Columns: f.columns, Warnings: []string{}}
	if err != nil {
		return ImportResult{}, err
	} else if known != nil && known.Status != StatusStoring {
		result.Settlement = known.view()
		return result, nil
	}
	dry := &rehearsal{file: f, left: map[string]bool{}, preview: result.Preview}
	step := func(do func(*matcher) error) error {
		_, err := write.Read(ctx, s.core, func(u *write.Unit) (*record, error) {
			m := s.matcherOf(u, r)
			m.dry = dry
			return r, do(m)
		})
		return err
	}
	for _, lines := range f.chunks() {
		if err := step(func(m *matcher) error { _, err := m.eachReference(lines, m.add); return err }); err != nil {
			return ImportResult{}, err
		}
	}
	for more := true; more; more = r.Cursor != "" {
		if err := step((*matcher).checkDeposits); err != nil {
			return ImportResult{}, err
		}
	}
	result.Settlement, result.Preview = r.view(), dry.preview
	if expected := max(r.Lines-r.Breaks[BreakReversal], r.Matched+r.Breaks[BreakNotInFile]); r.Matched*5 < expected {
		result.Warnings = append(result.Warnings, fmt.Sprintf("Few payments match: %d of %d. Check the file, the network and the period.", r.Matched, expected))
	}
	return result, nil
}

func (d *rehearsal) note(c books.Cash, unpaired bool) {
	if d != nil && unpaired && d.file.lists(c.Reference) {
		d.left[c.DepositID] = true
	}
}

// accountsFor reports whether a line of the file would be paired with the deposit.
func (d *rehearsal) accountsFor(c books.Cash) bool {
	return d != nil && !d.left[c.DepositID] && d.file.lists(c.Reference)
}

func (d *rehearsal) show(b *breakRecord) {
	if d != nil && b.SettlementID == "" && len(d.preview) < previewSize {
		shown := b.view()
		shown.ID = ""
		d.preview = append(d.preview, shown)
	}
}
