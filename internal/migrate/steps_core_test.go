package migrate

import "testing"

func TestStoredErrorsLoseTheirURLs(t *testing.T) {
	rows := func(text string) []row {
		return []row{
			{Kind: "event", ID: "evt_1", Body: `{"name":"transaction.fiatToCrypto.delayed","data":{"lastError":` + text + `}}`},
			{Kind: "delivery", ID: "evt_1.crm", Owner: "crm", Status: "dead", Body: `{"reason":` + text + `}`},
		}
	}
	upgrades(t, rows(`"Post \"https://custodian.example/pay?key=secret\": EOF"`), rows(`"Post \"custodian.example\": EOF"`))
}

func TestOnlySubscribersThatWereRemovedAreDropped(t *testing.T) {
	upgrades(t, []row{{Kind: "subscriber", ID: "roster", Body: `{"until":"2026-05-03T00:00:00Z","declared":[
		{"name":"live","until":"2026-05-02T12:00:00Z"},{"name":"removed","until":"2026-05-01T00:00:00Z"},{"name":"damaged","until":7}]}`,
	}}, []row{{Kind: "subscriber", ID: "roster", Status: "subscribed", Body: `{"declared":[
		{"name":"live","renewedAt":"2026-05-01T12:00:00Z"},{"name":"damaged","renewedAt":"2026-05-31T12:00:00Z"}]}`,
	}})
}
