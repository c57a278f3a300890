package retail

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// maxLocations bounds the result of one search.
const maxLocations = 100

// Location is a shop that takes cash.
type Location struct {
	ID string `json:"id"`
	// Reference is the network's own, opaque name for the shop.
	Reference string  `json:"locReference"`
	Name      string  `json:"name"`
	Address   string  `json:"address"`
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

// LocationFinder knows a network's shops. Its methods change nothing, and may
// be called again after an error.
type LocationFinder interface {
	// Near returns shops around a point, in any order.
	Near(ctx context.Context, search LocationsParams) ([]Location, error)
	// Location returns the shop with this id and reference, or [onramp.ErrNotFound].
	Location(ctx context.Context, id, reference string) (Location, error)
}

// FixedLocations is a [LocationFinder] over a list of shops.
type FixedLocations []Location

// Near returns every shop.
func (f FixedLocations) Near(context.Context, LocationsParams) ([]Location, error) { return f, nil }

// Location returns the shop with this id and reference.
func (f FixedLocations) Location(_ context.Context, id, reference string) (Location, error) {
	for _, location := range f {
		if location.ID == id && location.Reference == reference {
			return location, nil
		}
	}
	return Location{}, onramp.ErrNotFound
}

// LocationsParams is a search for shops around a point, given in degrees.
type LocationsParams struct {
	Network   string
	Latitude  float64
	Longitude float64
}

// Locations returns up to 100 of a network's shops, nearest first.
func (s *Service) Locations(ctx context.Context, params LocationsParams) ([]Location, error) {
	network, err := s.network(params.Network)
	if err := cmp.Or(err,
		check.That(math.Abs(params.Latitude) <= 90, "latitude", "must be from -90 to 90"),
		check.That(math.Abs(params.Longitude) <= 180, "longitude", "must be from -180 to 180"),
	); err != nil {
		return nil, err
	}
	params.Network = network.Name
	return write.Read(ctx, s.core, func(u *write.Unit) ([]Location, error) {
		if network.Locations == nil {
			return []Location{}, nil
		}
		found, err := write.Ask(u, "LocationFinder.Near", "", func(ctx context.Context) ([]Location, error) {
			return network.Locations.Near(ctx, params)
		})
		if err != nil {
			return nil, err
		}
		nearest := append([]Location{}, found...)
		slices.SortStableFunc(nearest, func(a, b Location) int { return cmp.Compare(params.haversine(a), params.haversine(b)) })
		return nearest[:min(len(nearest), maxLocations)], nil
	})
}

// haversine rises with the great-circle distance to a shop.
func (p LocationsParams) haversine(to Location) float64 {
	const radians = math.Pi / 180
	north := math.Sin((to.Latitude - p.Latitude) * radians / 2)
	east := math.Sin((to.Longitude - p.Longitude) * radians / 2)
	return north*north + math.Cos(p.Latitude*radians)*math.Cos(to.Latitude*radians)*east*east
}

// Locate asks each network in turn. One that is down matters only if no other
// knows the shop.
func (t till) Locate(u *write.Unit, id, reference string) (port.Location, error) {
	var failure error
	for _, network := range t.networks {
		if network.Locations == nil {
			continue
		}
		found, err := write.LookUp(u, "LocationFinder.Location", network.Name, func(ctx context.Context) (Location, error) {
			return network.Locations.Location(ctx, id, reference)
		})
		if found != nil {
			return port.Location{Network: network.Name, Name: check.Tidy(found.Name), Address: check.Tidy(found.Address)}, nil
		}
		failure = cmp.Or(failure, err)
	}
	return port.Location{}, cmp.Or(failure,
		check.Invalid("cash.cashLocationId", "is not a known location with this cashLocationReference"))
}
