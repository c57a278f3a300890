package sqlstore

import "slices"

// Views returns the views that docs/sql-views.md describes. Their names and columns
// are API, and PostgreSQL lets a view gain columns only at its end.
func Views() []View {
	return []View{cashIns(), templates(), deposits(), transactions(), cardOrders(), cardPayments(), settlements(), breaks(), payouts(), events()}
}

func text(name, path string) Column    { return Column{Name: name, Type: Text, Path: path} }
func decimal(name, path string) Column { return Column{Name: name, Type: Decimal, Path: path} }
func integer(name, path string) Column { return Column{Name: name, Type: Integer, Path: path} }
func instant(name, path string) Column { return Column{Name: name, Type: Time, Path: path} }
func flag(name, path string) Column    { return Column{Name: name, Type: Flag, Path: path} }
func frozen() Column                   { return Column{Name: "frozen", Type: Frozen, Path: "freeze"} }

func currency(path, unnamed string) Column {
	return Column{Name: "currency", Path: path, Else: "'" + unnamed + "'"}
}

func openUntil(while ...string) Column { return Column{Name: "open_until", Type: Due, While: while} }

// screening returns the statuses under which a delivery waits to be screened.
func screening() []string { return []string{"screening", "screening.kyc"} }

// purchase puts the columns of a purchase between a view's own, and adds their cents.
func purchase(before, after []Column, amounts ...string) []Column {
	return withCents(slices.Concat(before, []Column{
		decimal("gross", "price.gross"),
		decimal("fees", "price.fees"),
		decimal("developer_fees", "price.developer"),
		decimal("oms_fees", "price.oms"),
		decimal("gas", "price.gas"),
		decimal("sponsor_gas_cost", "price.sponsorGasCost"),
		decimal("net", "price.net"),
		decimal("exchange_rate", "price.exchangeRate"),
		decimal("crypto_amount", "price.crypto"),
		text("asset", "order.destination.asset"),
		text("asset_network", "order.destination.network"),
		text("wallet", "order.destination.wallet"),
		text("blockchain_address", "order.destination.address"),
		text("external_account", "order.destination.account"),
		{Name: "metadata", Type: JSON, Path: "order.metadata", Else: "'{}'"},
	}, after), Minor, append(amounts, "gross", "fees", "developer_fees", "oms_fees", "gas", "sponsor_gas_cost", "net")...)
}

func cashIns() View {
	return View{Name: "onramp_cash_ins", Kind: "cash_in", Owner: "customer_id", Columns: append(purchase([]Column{
		text("network", "order.network"),
		text("location_id", "location.id"),
		text("code", "ticket.code"),
		text("transaction_id", "transactionId"),
		decimal("indicated_amount", "indicated"),
	}, []Column{
		instant("created_at", "createdAt"),
		instant("expires_at", "ticket.expiresAt"),
		openUntil(),
		instant("completed_at", "completedAt"),
	}, "indicated_amount"),
		currency("order.currency", "usd"),
	)}
}

func templates() View {
	return View{Name: "onramp_order_templates", Kind: "order_template", Owner: "customer_id", Columns: append(purchase([]Column{
		text("network", "order.network"),
		text("barcode", "ticket.code"),
		flag("sealed", "sealed"),
		text("refreshed_from_id", "refreshedFrom"),
		text("deleted_reason", "deletedReason"),
		text("rejected_reason", "rejectedReason"),
		text("transaction_id", "transactionId"),
	}, []Column{
		instant("created_at", "createdAt"),
		instant("expires_at", "ticket.expiresAt"),
		openUntil("CREATED", "UPDATED"),
	}),
		currency("order.currency", "usd"),
	)}
}

func deposits() View {
	return View{Name: "onramp_deposits", Kind: "deposit", Owner: "customer_id", Unowned: true, Columns: append(withCents([]Column{
		text("reason", "reason"),
		text("network", "network"),
		text("reference", "reference"),
		text("code", "code"),
		decimal("amount", "amount"),
		text("location_id", "locationId"),
		text("resource_id", "resource.id"),
		text("transaction_id", "transactionId"),
		instant("taken_at", "takenAt"),
		instant("created_at", "createdAt"),
		instant("updated_at", "updatedAt"),
		openUntil("authorized"),
	}, Minor, "amount"),
		instant("received_at", "receivedAt"),
		instant("returned_at", "returnedAt"),
		flag("void_refused", "voidRefused"),
		frozen(),
		currency("currency", "usd"),
	)}
}

func transactions() View {
	failed := []string{"failed.refundPending", "failed.refundCompleted"}
	v := View{Name: "onramp_transactions", Kind: "transaction", Owner: "customer_id"}
	v.Hidden, v.ShownAs = screening(), "processing.fundsPulled"
	v.Columns = append(purchase([]Column{
		text("resource_id", "origin.id"),
		text("deposit_id", "depositId"),
	}, []Column{
		text("tx_hash", "txHash"),
		text("delivery_reference", "reference"),
		{Name: "failure_code", Path: "failureCode", While: failed},
		{Name: "failure_message", Path: "failureMessage", While: failed},
		instant("created_at", "createdAt"),
		instant("updated_at", "updatedAt"),
		instant("settled_at", "settledAt"),
		instant("refunded_at", "refundedAt"),
	}),
		Column{Name: "delivery_key", Path: "key", Else: "id"},
		text("review_cause", "review.cause"),
		instant("cleared_at", "clearedAt"),
		flag("void_refused", "voidRefused"),
		frozen(),
		Column{Name: "contradicted", Type: Present, Path: "contradiction"},
		currency("order.currency", "usd"),
		text("deliverer", "deliverer"),
		instant("corrected_at", "correctedAt"),
	)
	return v
}

func cardOrders() View {
	return View{Name: "onramp_card_orders", Kind: "card_order", Owner: "customer_id", Columns: append(withCents([]Column{
		flag("is_virtual", "virtual"),
		decimal("price", "terms.price"),
		decimal("discount", "discount"),
		decimal("amount_paid", "paid"),
		decimal("refund_due", "refundDue"),
		text("coupon_code", "coupon"),
		decimal("chain_id", "terms.chainId"),
		text("tx_hash", "hash"),
		text("card_id", "cardId"),
		flag("card_active", "cardActive"),
		instant("created_at", "createdAt"),
	}, Hundredths, "price", "discount", "amount_paid", "refund_due"),
		currency("terms.currency", "eur"),
	)}
}

func cardPayments() View {
	return View{Name: "onramp_card_payments", Kind: "card_payment", Owner: "customer_id", Unowned: true, Columns: append(withCents([]Column{
		text("reason", "reason"),
		text("order_id", "orderId"),
		decimal("chain_id", "chainId"),
		text("tx_hash", "hash"),
		text("token", "token"),
		text("sender", "sender"),
		text("recipient", "recipient"),
		decimal("amount", "amount"),
		decimal("applied", "applied"),
		decimal("owed", "owed"),
		decimal("returned", "returned"),
		text("refund_tx_hash", "refundHash"),
		frozen(),
		instant("created_at", "createdAt"),
	}, Hundredths, "amount", "applied", "owed", "returned"),
		currency("currency", "eur"),
		Column{Name: "asset", Path: "asset", Else: "'eure'"},
	)}
}

func settlements() View {
	return View{Name: "onramp_settlements", Kind: "settlement", Owner: "network", Columns: append(withCents([]Column{
		instant("period_from", "from"),
		instant("period_to", "to"),
		integer("lines", "lines"),
		integer("matched", "matched"),
		decimal("total", "total"),
		decimal("commission", "commission"),
		decimal("paid", "paid"),
		instant("paid_at", "paidAt"),
		instant("created_at", "createdAt"),
	}, Minor, "total", "commission", "paid"),
		currency("currency", "usd"),
		instant("withdrawn_at", "withdrawnAt"),
	)}
}

func breaks() View {
	return View{Name: "onramp_breaks", Kind: "break", Owner: "settlement_id", Columns: append(withCents([]Column{
		text("type", "kind"),
		text("network", "network"),
		text("reference", "reference"),
		integer("line", "line"),
		instant("file_date", "date"),
		decimal("file_amount", "fileAmount"),
		text("deposit_id", "depositId"),
		decimal("books_amount", "booksAmount"),
		text("resolution", "resolution"),
		instant("resolved_at", "resolvedAt"),
		instant("created_at", "createdAt"),
	}, Minor, "file_amount", "books_amount"),
		currency("currency", "usd"),
		text("duplicate_of", "duplicateOf"),
	)}
}

func payouts() View {
	v := View{Name: "onramp_payouts", Kind: "payout", Owner: "payee"}
	v.Hidden, v.ShownAs = screening(), "processing.sending"
	v.Columns = []Column{
		text("reason", "reason"),
		text("source_id", "source"),
		{Name: "asset", Path: "sent.asset", Or: "destination.asset"},
		{Name: "asset_network", Path: "sent.network", Or: "destination.network"},
		{Name: "crypto_amount", Type: Decimal, Path: "sent.amount", Or: "amount"},
		text("deliverer", "deliverer"),
		text("delivery_key", "key"),
		text("tx_hash", "txHash"),
		{Name: "failure_code", Path: "failureCode", While: []string{"failed"}},
		instant("created_at", "createdAt"),
		instant("settled_at", "endedAt"),
	}
	return v
}

func events() View {
	return View{Name: "onramp_events", Kind: "event", Owner: "resource_id", Statusless: true, Columns: []Column{
		text("name", "name"),
		integer("version", "version"),
		text("actor", "actor"),
		text("note", "note"),
		{Name: "data", Type: JSON, Path: "data"},
		instant("created_at", "createdAt"),
		flag("override", "override"),
	}}
}
