package settlement

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service]. The zero value reads every file with the default layout.
type Config struct {
	// Layouts gives a network's layout under the network's name. A network with
	// a second sort of file has that layout under any other name, which
	// [ImportParams.Layout] selects. Names ignore letter case.
	Layouts map[string]Layout
}

// Service imports settlement files and keeps their breaks. It is safe for
// concurrent use.
type Service struct {
	core         *kernel.Core
	tills        books.Tills
	layouts      map[string]Layout
	machine      lifecycle.Machine[Status, action]
	breakMachine lifecycle.Machine[BreakStatus, action]
	settlements  write.Commands[*record, action, Settlement]
	breaks       write.Commands[*breakRecord, action, Break]
	// held is the memory that the running imports' lines take.
	held atomic.Int64
}

// New adds the service and its worker to a core that has a retail service, or
// returns an error that lists every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, coreErr := write.Core(core)
	_, tillErr := port.NeedTill(inside)
	s := &Service{
		core:         inside,
		layouts:      map[string]Layout{},
		machine:      lifecycle.New[Status, action](onramp.ResourceSettlement, transitions()),
		breakMachine: lifecycle.New[BreakStatus, action](onramp.ResourceBreak, breakTransitions()),
	}
	errs := []error{coreErr, tillErr}
	for _, name := range slices.Sorted(maps.Keys(config.Layouts)) {
		layout := config.Layouts[name]
		_, twice := s.layouts[check.Fold(name)]
		for _, fault := range append(layout.faults(), check.Required("name", name), check.That(!twice, "name", "is listed twice")) {
			errs = append(errs, check.Under(fmt.Sprintf("Layouts[%q]", name), fault))
		}
		s.layouts[check.Fold(name)] = layout.withDefaults()
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	if err := port.Register(inside, onramp.ResourceSettlement, struct{}{}); err != nil {
		return nil, err
	}
	s.tills, _ = kernel.Provided[books.Tills](inside)
	s.settlements = write.NewCommands(inside, func(_ *write.Unit, r *record, a action) error { return s.machine.Check(r.ID, r.Status, a) }, show)
	s.breaks = write.NewCommands(inside, func(_ *write.Unit, b *breakRecord, a action) error { return s.breakMachine.Check(b.ID, b.Status, a) }, showBreak)
	books.Keep[record](inside)
	books.Keep[breakRecord](inside)
	write.WhenDueWithin[record](inside, "settlement.match", takeOver, s.resume)
	write.WhenDueWithin[breakRecord](inside, "settlement.recheck", longestCheck, s.recheck)
	write.QueueByStatus[breakRecord](inside, onramp.QueueBreaks, 0, string(BreakOpen))
	write.Appraise(inside, (*breakRecord).stake)
	write.QueueByMark(inside, onramp.QueueStalledImports)
	return s, nil
}
