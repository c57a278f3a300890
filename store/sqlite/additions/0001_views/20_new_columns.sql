-- Each view in full, with the new columns at its end.

DROP VIEW IF EXISTS onramp_deposits;
CREATE VIEW onramp_deposits AS
SELECT
    id, customer_id, status, reason, network, reference, code, amount, location_id, resource_id, transaction_id,
    taken_at, created_at, updated_at, open_until,
    iif(length(amount) <= 16, CAST(replace(amount, '.', '') AS INTEGER), NULL) AS amount_cents,
    received_at, returned_at, void_refused, frozen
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
        strftime('%Y-%m-%dT%H:%M:%fZ', due / 1e6, 'unixepoch') AS open_until,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.receivedAt')) AS received_at,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.returnedAt')) AS returned_at,
        coalesce(json_extract(doc, '$.body.voidRefused'), 0) AS void_refused,
        json_extract(doc, '$.body.freeze[#-1]') IS NOT NULL AND json_extract(doc, '$.body.freeze[#-1].until') IS NULL AS frozen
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

DROP VIEW IF EXISTS onramp_transactions;
CREATE VIEW onramp_transactions AS
SELECT
    id, customer_id, status, resource_id, deposit_id, gross, fees, developer_fees, oms_fees, gas, sponsor_gas_cost, net,
    exchange_rate, crypto_amount, asset, asset_network, wallet, blockchain_address, external_account, metadata, tx_hash,
    delivery_reference, failure_code, failure_message, created_at, updated_at, settled_at, refunded_at,
    iif(length(gross) <= 16, CAST(replace(gross, '.', '') AS INTEGER), NULL) AS gross_cents,
    iif(length(fees) <= 16, CAST(replace(fees, '.', '') AS INTEGER), NULL) AS fees_cents,
    iif(length(developer_fees) <= 16, CAST(replace(developer_fees, '.', '') AS INTEGER), NULL) AS developer_fees_cents,
    iif(length(oms_fees) <= 16, CAST(replace(oms_fees, '.', '') AS INTEGER), NULL) AS oms_fees_cents,
    iif(length(gas) <= 16, CAST(replace(gas, '.', '') AS INTEGER), NULL) AS gas_cents,
    iif(length(sponsor_gas_cost) <= 16, CAST(replace(sponsor_gas_cost, '.', '') AS INTEGER), NULL) AS sponsor_gas_cost_cents,
    iif(length(net) <= 16, CAST(replace(net, '.', '') AS INTEGER), NULL) AS net_cents,
    delivery_key, review_cause, cleared_at, void_refused, frozen, contradicted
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
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.refundedAt')) AS refunded_at,
        coalesce(json_extract(doc, '$.body.key'), id) AS delivery_key,
        json_extract(doc, '$.body.review.cause') AS review_cause,
        strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.clearedAt')) AS cleared_at,
        coalesce(json_extract(doc, '$.body.voidRefused'), 0) AS void_refused,
        json_extract(doc, '$.body.freeze[#-1]') IS NOT NULL AND json_extract(doc, '$.body.freeze[#-1].until') IS NULL AS frozen,
        json_extract(doc, '$.body.contradiction') IS NOT NULL AS contradicted
    FROM (SELECT *, CAST(data AS TEXT) AS doc FROM onramp_records WHERE kind = 'transaction' AND owner <> '' AND status <> '')
) AS transactions;

DROP VIEW IF EXISTS onramp_events;
CREATE VIEW onramp_events AS
SELECT
    id,
    owner AS resource_id,
    json_extract(doc, '$.body.name') AS name,
    json_extract(doc, '$.body.version') AS version,
    json_extract(doc, '$.body.actor') AS actor,
    json_extract(doc, '$.body.note') AS note,
    json_extract(doc, '$.body.data') AS data,
    strftime('%Y-%m-%dT%H:%M:%fZ', json_extract(doc, '$.body.createdAt')) AS created_at,
    coalesce(json_extract(doc, '$.body.override'), 0) AS override
FROM (SELECT *, CAST(data AS TEXT) AS doc FROM onramp_records WHERE kind = 'event' AND owner <> '');
