package httpapi

import (
	"cmp"
	"strconv"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/retail"
)

func (a *api) listLocations(c call) (httpx.Reply, error) {
	query, queryErr := httpx.Query[struct {
		Provider  string   `json:"provider"`
		Latitude  *float64 `json:"latitude"`
		Longitude *float64 `json:"longitude"`
		pageQuery
	}](c.Request)
	latitude, latitudeErr := required("latitude", query.Latitude)
	longitude, longitudeErr := required("longitude", query.Longitude)
	if err := cmp.Or(queryErr, check.Required("provider", query.Provider), latitudeErr, longitudeErr); err != nil {
		return httpx.Reply{}, err
	}
	nearest, err := a.Till.Locations(c.Context(), retail.LocationsParams{Network: query.Provider, Latitude: latitude, Longitude: longitude})
	if err != nil {
		return httpx.Reply{}, err
	}
	return httpx.OK(pageOf(nearest, query.pageQuery))
}

// pageOf cuts a page out of a whole search. Its cursor counts the stores passed.
func pageOf(all []retail.Location, query pageQuery) (page onramp.Page[retail.Location], err error) {
	window, fault := kernel.Window{Limit: query.limit()}.Query("", "") // for the size that every list has
	if fault != nil {
		return page, check.Invalid(fault.Param, "%s", fault.Message)
	}
	passed, err := strconv.ParseUint(cmp.Or(query.Cursor, "0"), 10, 16)
	if err != nil {
		return page, check.Invalid("cursor", "must be the nextCursor of an earlier page of this list")
	}
	start := min(int(passed), len(all))
	end := min(start+window.Limit, len(all))
	if page.Data, page.HasMore = all[start:end], end < len(all); page.HasMore {
		page.NextCursor = strconv.Itoa(end)
	}
	return page, nil
}
