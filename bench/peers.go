package main

import (
	"context"
	"errors"
)

// peers compares the production set-up with everything that it is held against.
func (l *lab) peers(ctx context.Context, figures report) error {
	n := l.count(1500)
	fleets, err := l.launchFleets(ctx)
	if err != nil {
		return err
	}
	floor, floorErr := l.floor(ctx, n)
	river, riverErr := l.river(ctx, n)
	if err := errors.Join(floorErr, riverErr); err != nil {
		return err
	}
	sides := []side{floor, river}
	for _, f := range fleets {
		sides = append(sides, f.side(f.name, callers, n))
	}
	rates, err := takeTurns(ctx, 1, 5, sides...)
	if err != nil {
		return err
	}
	for name := range rates {
		figures[name+"_per_s"] = rates.median(name)
	}
	figures["vs_river"], figures["vs_floor"] = rates.ratio("onramp", "river"), rates.ratio("onramp", "floor")
	figures["ledger_cost"], figures["two_vs_one"] = 1-rates.ratio("onramp", "no_ledger"), rates.ratio("two", "onramp")
	for _, f := range fleets {
		if err := errors.Join(f.verify(ctx), f.reportWaste(figures), l.drop(ctx, f.name)); err != nil {
			return err
		}
	}
	return l.drop(ctx, "floor", "river", "river_rows")
}

// namedFleet works in the schema of its name.
type namedFleet struct {
	*fleet
	name string
}

func (l *lab) launchFleets(ctx context.Context) (fleets []namedFleet, err error) {
	today, err := l.build(ctx)
	if err != nil {
		return nil, err
	}
	type plan struct {
		name, program string
		instances     int
		ledger        bool
	}
	plans := []plan{{"onramp", today, 1, true}, {"no_ledger", today, 1, false}, {"two", today, 2, true}}
	for _, p := range plans {
		f := namedFleet{newFleet(), p.name}
		for range p.instances {
			in, err := l.launch(ctx, p.program, p.name, p.ledger)
			if err != nil {
				return nil, err
			}
			f.instances = append(f.instances, in)
		}
		fleets = append(fleets, f)
	}
	return fleets, nil
}

// reportWaste gives, for 1,000 purchases, the commits that lost a race and the
// calls of the deliverer or the subscriber that repeated an earlier one.
func (f namedFleet) reportWaste(figures report) error {
	done, err := f.counts()
	if f.name == "onramp" || f.name == "two" {
		thousands := float64(f.bought) / 1000
		figures[f.name+"_conflicts"] = float64(done.Conflicts) / thousands
		figures[f.name+"_wasted_calls"] = float64(int(done.Delivered+done.Heard)-f.bought-f.events) / thousands
	}
	return err
}
