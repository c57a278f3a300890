-- Read-only views for finance and support. Their names and columns are API, and
-- the same on PostgreSQL.
--
-- Amounts are text, which SUM would turn into floats, so dollars and euros come
-- in cents as well. An absurd amount from a till has none, so that it cannot
-- overflow. Times have a fixed width, so that they sort.
--
-- The conditions on owner and status are those of the partial indexes. The ->>
-- operator is avoided: a sqlite3 before 3.38 could not open the file at all.

CREATE VIEW onramp_cash_ins AS
SELECT *,
    iif(length(indicated_amount) <= 16, CAST(replace(indicated_amount, '.', '') AS INTEGER), NULL) AS indicated_amount_cents,
    iif(length(gross) <= 16, CAST(replace(gross, '.', '') AS INTEGER), NULL) AS gross_cents,
    iif(length(fees) <= 16, CAST(replace(fees, '.', '') AS INTEGER), NULL) AS fees_cents,
    iif(length(developer_fees) <= 16, CAST(replace(developer_fees, '.', '') AS INTEGER), NULL) AS developer_fees_cents,
    iif(length(oms_fees) <= 16, CAST(replace(oms_fees, '.', '') AS INTEGER), NULL) AS oms_fees_cents,
    iif(length(gas) <= 16, CAST(replace(gas, '.', '') AS INTEGER), NULL) AS gas_cents,
    iif(length(sponsor_gas_cost) <= 16, CAST(replace(sponsor_gas_cost, '.', '') AS INTEGER), NULL) AS sponsor_gas_cost_cents,
    iif(length(net) <= 16, CAST(replace(net, '.', '') AS INTEGER), NULL) AS net_cents
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        json_extract(doc, '$.body.order.network') AS network,
        json_extract(doc, '$.body.location.id') AS location_id,
        json_extract(doc, '$.body.ticket.code') AS code,
        json_extract(doc, '$.body.transactionId') AS transaction_id,
        json_extract(doc, '$.body.indicated') AS indicated_amount,
        json_extract(doc, '$.body.price.gross') AS gross,
        json_extract(doc, '$.body.price.fees') AS fees,
        json_extract(doc, '$.body.price.developer') AS developer_fees,
        json_extract(doc, '$.body.price.oms') AS oms_fees,
        json_extract(doc, '$.body.price.gas') AS gas,
        json_extract(doc, '$.body.price.sponsorGasCost') AS sponsor_gas_cost,
        json_extract(doc, '$.body.price.net') AS net,
        json_extract(doc, '$.body.price.exchangeRate') AS exchange_rate,
        json_extract(doc, '$.body.price.crypto') AS crypto_amount,
        json_extract(doc, '$.body.order.destination.asset') AS asset,
        json_extract(doc, '$.body.order.destination.network') AS asset_network,
        json_extract(doc, '$.body.order.destination.wallet') AS wallet,
        json_extract(doc, '$.body.order.destination.address') AS blockchain_address,
        json_extract(doc, '$.body.order.destination.account') AS external_account,
        coalesce(json_extract(doc, '$.body.order.metadata'), '{}') AS metadata,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.createdAt')) AS created_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.ticket.expiresAt')) AS expires_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', due / 1e6, 'unixepoch') AS open_until,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.completedAt')) AS completed_at
    FROM (SELECT *, CAST(data AS TEXT) AS doc FROM onramp_records WHERE kind = 'cash_in' AND owner <> '' AND status <> '')
) AS cash_ins;

CREATE VIEW onramp_order_templates AS
SELECT *,
    iif(length(gross) <= 16, CAST(replace(gross, '.', '') AS INTEGER), NULL) AS gross_cents,
    iif(length(fees) <= 16, CAST(replace(fees, '.', '') AS INTEGER), NULL) AS fees_cents,
    iif(length(developer_fees) <= 16, CAST(replace(developer_fees, '.', '') AS INTEGER), NULL) AS developer_fees_cents,
    iif(length(oms_fees) <= 16, CAST(replace(oms_fees, '.', '') AS INTEGER), NULL) AS oms_fees_cents,
    iif(length(gas) <= 16, CAST(replace(gas, '.', '') AS INTEGER), NULL) AS gas_cents,
    iif(length(sponsor_gas_cost) <= 16, CAST(replace(sponsor_gas_cost, '.', '') AS INTEGER), NULL) AS sponsor_gas_cost_cents,
    iif(length(net) <= 16, CAST(replace(net, '.', '') AS INTEGER), NULL) AS net_cents
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        json_extract(doc, '$.body.order.network') AS network,
        json_extract(doc, '$.body.ticket.code') AS barcode,
        coalesce(json_extract(doc, '$.body.sealed'), 0) AS sealed,
        json_extract(doc, '$.body.refreshedFrom') AS refreshed_from_id,
        json_extract(doc, '$.body.deletedReason') AS deleted_reason,
        json_extract(doc, '$.body.rejectedReason') AS rejected_reason,
        json_extract(doc, '$.body.transactionId') AS transaction_id,
        json_extract(doc, '$.body.price.gross') AS gross,
        json_extract(doc, '$.body.price.fees') AS fees,
        json_extract(doc, '$.body.price.developer') AS developer_fees,
        json_extract(doc, '$.body.price.oms') AS oms_fees,
        json_extract(doc, '$.body.price.gas') AS gas,
        json_extract(doc, '$.body.price.sponsorGasCost') AS sponsor_gas_cost,
        json_extract(doc, '$.body.price.net') AS net,
        json_extract(doc, '$.body.price.exchangeRate') AS exchange_rate,
        json_extract(doc, '$.body.price.crypto') AS crypto_amount,
        json_extract(doc, '$.body.order.destination.asset') AS asset,
        json_extract(doc, '$.body.order.destination.network') AS asset_network,
        json_extract(doc, '$.body.order.destination.wallet') AS wallet,
        json_extract(doc, '$.body.order.destination.address') AS blockchain_address,
        json_extract(doc, '$.body.order.destination.account') AS external_account,
        coalesce(json_extract(doc, '$.body.order.metadata'), '{}') AS metadata,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.createdAt')) AS created_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.ticket.expiresAt')) AS expires_at,
        iif(status IN ('CREATED', 'UPDATED'), strftime('%Y-%m-%dT%H:%M:%fZ', due / 1e6, 'unixepoch'), NULL) AS open_until
    FROM (SELECT *, CAST(data AS TEXT) AS doc FROM onramp_records WHERE kind = 'order_template' AND owner <> '' AND status <> '')
) AS order_templates;

CREATE VIEW onramp_deposits AS
SELECT *,
    iif(length(amount) <= 16, CAST(replace(amount, '.', '') AS INTEGER), NULL) AS amount_cents
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        json_extract(doc, '$.body.reason') AS reason,
        json_extract(doc, '$.body.network') AS network,
        json_extract(doc, '$.body.reference') AS reference,
        json_extract(doc, '$.body.code') AS code,
        json_extract(doc, '$.body.amount') AS amount,
        json_extract(doc, '$.body.locationId') AS location_id,
        json_extract(doc, '$.body.resource.id') AS resource_id,
        json_extract(doc, '$.body.transactionId') AS transaction_id,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.takenAt')) AS taken_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.createdAt')) AS created_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.updatedAt')) AS updated_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', due / 1e6, 'unixepoch') AS open_until
    FROM (
        SELECT id, owner, status, due, CAST(data AS TEXT) AS doc FROM onramp_records
        WHERE kind = 'deposit' AND status <> '' AND owner <> ''
        UNION ALL
        -- Deposits with no customer are not in the indexes by owner. The constant
        -- lets a search by customer skip this half without reading it.
        SELECT id, '', status, due, CAST(data AS TEXT) FROM onramp_records
        WHERE kind = 'deposit' AND status <> '' AND owner = ''
    )
) AS deposits;

CREATE VIEW onramp_transactions AS
SELECT *,
    iif(length(gross) <= 16, CAST(replace(gross, '.', '') AS INTEGER), NULL) AS gross_cents,
    iif(length(fees) <= 16, CAST(replace(fees, '.', '') AS INTEGER), NULL) AS fees_cents,
    iif(length(developer_fees) <= 16, CAST(replace(developer_fees, '.', '') AS INTEGER), NULL) AS developer_fees_cents,
    iif(length(oms_fees) <= 16, CAST(replace(oms_fees, '.', '') AS INTEGER), NULL) AS oms_fees_cents,
    iif(length(gas) <= 16, CAST(replace(gas, '.', '') AS INTEGER), NULL) AS gas_cents,
    iif(length(sponsor_gas_cost) <= 16, CAST(replace(sponsor_gas_cost, '.', '') AS INTEGER), NULL) AS sponsor_gas_cost_cents,
    iif(length(net) <= 16, CAST(replace(net, '.', '') AS INTEGER), NULL) AS net_cents
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        json_extract(doc, '$.body.origin.id') AS resource_id,
        json_extract(doc, '$.body.depositId') AS deposit_id,
        json_extract(doc, '$.body.price.gross') AS gross,
        json_extract(doc, '$.body.price.fees') AS fees,
        json_extract(doc, '$.body.price.developer') AS developer_fees,
        json_extract(doc, '$.body.price.oms') AS oms_fees,
        json_extract(doc, '$.body.price.gas') AS gas,
        json_extract(doc, '$.body.price.sponsorGasCost') AS sponsor_gas_cost,
        json_extract(doc, '$.body.price.net') AS net,
        json_extract(doc, '$.body.price.exchangeRate') AS exchange_rate,
        json_extract(doc, '$.body.price.crypto') AS crypto_amount,
        json_extract(doc, '$.body.order.destination.asset') AS asset,
        json_extract(doc, '$.body.order.destination.network') AS asset_network,
        json_extract(doc, '$.body.order.destination.wallet') AS wallet,
        json_extract(doc, '$.body.order.destination.address') AS blockchain_address,
        json_extract(doc, '$.body.order.destination.account') AS external_account,
        coalesce(json_extract(doc, '$.body.order.metadata'), '{}') AS metadata,
        json_extract(doc, '$.body.txHash') AS tx_hash,
        json_extract(doc, '$.body.reference') AS delivery_reference,
        json_extract(doc, '$.body.failureCode') AS failure_code,
        json_extract(doc, '$.body.failureMessage') AS failure_message,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.createdAt')) AS created_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.updatedAt')) AS updated_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.settledAt')) AS settled_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.refundedAt')) AS refunded_at
    FROM (SELECT *, CAST(data AS TEXT) AS doc FROM onramp_records WHERE kind = 'transaction' AND owner <> '' AND status <> '')
) AS transactions;

CREATE VIEW onramp_card_orders AS
SELECT *,
    iif(length(price) <= 16, CAST(replace(price, '.', '') AS INTEGER), NULL) AS price_cents,
    iif(length(discount) <= 16, CAST(replace(discount, '.', '') AS INTEGER), NULL) AS discount_cents,
    iif(instr(amount_paid, '.') <= 14, CAST(replace(substr(amount_paid, 1, instr(amount_paid, '.') + 2), '.', '') AS INTEGER), NULL) AS amount_paid_cents,
    iif(instr(refund_due, '.') <= 14, CAST(replace(substr(refund_due, 1, instr(refund_due, '.') + 2), '.', '') AS INTEGER), NULL) AS refund_due_cents
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        coalesce(json_extract(doc, '$.body.virtual'), 0) AS is_virtual,
        json_extract(doc, '$.body.terms.price') AS price,
        json_extract(doc, '$.body.discount') AS discount,
        json_extract(doc, '$.body.paid') AS amount_paid,
        json_extract(doc, '$.body.refundDue') AS refund_due,
        json_extract(doc, '$.body.coupon') AS coupon_code,
        json_extract(doc, '$.body.terms.chainId') AS chain_id,
        json_extract(doc, '$.body.hash') AS tx_hash,
        json_extract(doc, '$.body.cardId') AS card_id,
        coalesce(json_extract(doc, '$.body.cardActive'), 0) AS card_active,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.createdAt')) AS created_at
    FROM (SELECT *, CAST(data AS TEXT) AS doc FROM onramp_records WHERE kind = 'card_order' AND owner <> '' AND status <> '')
) AS card_orders;

CREATE VIEW onramp_events AS
SELECT
    id,
    owner AS resource_id,
    json_extract(doc, '$.body.name') AS name,
    json_extract(doc, '$.body.version') AS version,
    json_extract(doc, '$.body.actor') AS actor,
    json_extract(doc, '$.body.note') AS note,
    json_extract(doc, '$.body.data') AS data,
    strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.createdAt')) AS created_at
FROM (SELECT *, CAST(data AS TEXT) AS doc FROM onramp_records WHERE kind = 'event' AND owner <> '');
