package migrate

import "testing"

func TestATemplateKeepsItsContradiction(t *testing.T) {
	template := func(id, body string) row {
		return row{Kind: "order_template", ID: id, Status: "REJECTED", Body: body, Derived: true}
	}
	sameRows(t, only(migrated(t,
		template("ot_1", `{"id": "ot_1", "contradiction": {"outcome": "started", "transactionId": "host-7"}}`),
		template("ot_2", `{"id": "ot_2"}`),
	), "order_template"), []row{
		template("ot_1", `{"id": "ot_1", "contradiction": {"provider": "initiator", "outcome": "started", "reference": "host-7"}}`),
		template("ot_2", `{"id": "ot_2"}`),
	})
}
