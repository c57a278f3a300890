package retail_test

import (
	"math"
	"slices"
	"testing"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func withStores(locations retail.LocationFinder) func(*sandbox.Wiring) {
	return shopWith(func(n *retail.Network) { n.Locations = locations })
}

func TestLocationsAreTheNearestHundred(t *testing.T) {
	all := slices.Repeat(retail.FixedLocations{{ID: "far", Latitude: -60}}, 100)
	all = append(all,
		retail.Location{ID: "three degrees south", Latitude: 57, Longitude: 179},
		retail.Location{ID: "four degrees west, which are short here", Latitude: 60, Longitude: 175},
		retail.Location{ID: "over the date line", Latitude: 60, Longitude: -179})
	e := ft.New(t, ft.Memory(t), withStores(all))
	found := ft.Must(e.Till.Locations(t.Context(), retail.LocationsParams{Network: shop, Latitude: 60, Longitude: 179}))(t)
	ft.Equal(t, "nearest", found[:3], []retail.Location{all[102], all[101], all[100]})
	ft.Equal(t, "count", len(found), 100)
	ft.Equal(t, "the host's own list", all[0].ID, "far")
}

func TestLocationsRefuseBadInput(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	for params, param := range map[retail.LocationsParams]string{
		{}:                                      "provider",
		{Network: shop, Latitude: 90.1}:         "latitude",
		{Network: shop, Latitude: math.NaN()}:   "latitude",
		{Network: shop, Longitude: -180.1}:      "longitude",
		{Network: shop, Longitude: math.Inf(1)}: "longitude",
	} {
		_, err := e.Till.Locations(t.Context(), params)
		expectInvalid(t, err, param)
	}
}

func TestANetworkWithNoFinderHasOnlyTemplates(t *testing.T) {
	e := ft.New(t, ft.Memory(t), withStores(nil))
	ft.Equal(t, "locations", ft.Must(e.Till.Locations(t.Context(), retail.LocationsParams{Network: shop}))(t), []retail.Location{})
	_, err := e.CashIns.Create(t.Context(), ft.CashInParams(e.Customer(), shop))
	expectInvalid(t, err, "cash.cashLocationId")
	expect(t, e.Deposit(templateTicket(e).payment(e)), "applied")
}

func TestAFinderThatIsDownMattersOnlyForItsOwnStores(t *testing.T) {
	e := ft.New(t, ft.Memory(t), withStores(retail.FixedLocations(sandbox.Locations(shop))))
	setDown(e, true, sandbox.ProviderLocationFinder)
	ft.Equal(t, "network", e.CashIn(e.Customer(), shop).RetailNetwork, shop)
	_, err := e.CashIns.Create(t.Context(), ft.CashInParams(e.Customer(), greenDot))
	expectRetry(t, err)
	_, err = e.Till.Locations(t.Context(), retail.LocationsParams{Network: greenDot})
	expectRetry(t, err)
}
