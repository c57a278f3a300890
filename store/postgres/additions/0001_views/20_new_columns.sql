-- Each view in full, with the new columns at its end. Replacing a view keeps its
-- grants and the host's views on it, and allows no other change.

CREATE OR REPLACE VIEW {{schema}}.onramp_deposits AS
SELECT
    id, customer_id, status, reason, network, reference, code, amount, location_id, resource_id, transaction_id,
    taken_at, created_at, updated_at, open_until,
    {{schema}}.onramp_cents(amount) AS amount_cents,
    received_at, returned_at, void_refused, frozen
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        body ->> 'reason' AS reason,
        body ->> 'network' AS network,
        body ->> 'reference' AS reference,
        body ->> 'code' AS code,
        (body ->> 'amount')::numeric AS amount,
        body ->> 'locationId' AS location_id,
        body #>> '{resource,id}' AS resource_id,
        body ->> 'transactionId' AS transaction_id,
        {{schema}}.onramp_time(body ->> 'takenAt') AS taken_at,
        {{schema}}.onramp_time(body ->> 'createdAt') AS created_at,
        {{schema}}.onramp_time(body ->> 'updatedAt') AS updated_at,
        due AS open_until,
        {{schema}}.onramp_time(body ->> 'receivedAt') AS received_at,
        {{schema}}.onramp_time(body ->> 'returnedAt') AS returned_at,
        coalesce((body ->> 'voidRefused')::boolean, false) AS void_refused,
        body #> '{freeze,-1}' IS NOT NULL AND body #> '{freeze,-1,until}' IS NULL AS frozen
    FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
    WHERE kind = 'deposit' AND status > ''
) AS deposits;

CREATE OR REPLACE VIEW {{schema}}.onramp_transactions AS
SELECT
    id, customer_id, status, resource_id, deposit_id, gross, fees, developer_fees, oms_fees, gas, sponsor_gas_cost, net,
    exchange_rate, crypto_amount, asset, asset_network, wallet, blockchain_address, external_account, metadata, tx_hash,
    delivery_reference, failure_code, failure_message, created_at, updated_at, settled_at, refunded_at,
    {{schema}}.onramp_cents(gross) AS gross_cents,
    {{schema}}.onramp_cents(fees) AS fees_cents,
    {{schema}}.onramp_cents(developer_fees) AS developer_fees_cents,
    {{schema}}.onramp_cents(oms_fees) AS oms_fees_cents,
    {{schema}}.onramp_cents(gas) AS gas_cents,
    {{schema}}.onramp_cents(sponsor_gas_cost) AS sponsor_gas_cost_cents,
    {{schema}}.onramp_cents(net) AS net_cents,
    delivery_key, review_cause, cleared_at, void_refused, frozen, contradicted
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        body #>> '{origin,id}' AS resource_id,
        body ->> 'depositId' AS deposit_id,
        (body #>> '{price,gross}')::numeric AS gross,
        (body #>> '{price,fees}')::numeric AS fees,
        (body #>> '{price,developer}')::numeric AS developer_fees,
        (body #>> '{price,oms}')::numeric AS oms_fees,
        (body #>> '{price,gas}')::numeric AS gas,
        (body #>> '{price,sponsorGasCost}')::numeric AS sponsor_gas_cost,
        (body #>> '{price,net}')::numeric AS net,
        (body #>> '{price,exchangeRate}')::numeric AS exchange_rate,
        (body #>> '{price,crypto}')::numeric AS crypto_amount,
        body #>> '{order,destination,asset}' AS asset,
        body #>> '{order,destination,network}' AS asset_network,
        body #>> '{order,destination,wallet}' AS wallet,
        body #>> '{order,destination,address}' AS blockchain_address,
        body #>> '{order,destination,account}' AS external_account,
        coalesce(body #> '{order,metadata}', '{}') AS metadata,
        body ->> 'txHash' AS tx_hash,
        body ->> 'reference' AS delivery_reference,
        body ->> 'failureCode' AS failure_code,
        body ->> 'failureMessage' AS failure_message,
        {{schema}}.onramp_time(body ->> 'createdAt') AS created_at,
        {{schema}}.onramp_time(body ->> 'updatedAt') AS updated_at,
        {{schema}}.onramp_time(body ->> 'settledAt') AS settled_at,
        {{schema}}.onramp_time(body ->> 'refundedAt') AS refunded_at,
        coalesce(body ->> 'key', id) AS delivery_key,
        body #>> '{review,cause}' AS review_cause,
        {{schema}}.onramp_time(body ->> 'clearedAt') AS cleared_at,
        coalesce((body ->> 'voidRefused')::boolean, false) AS void_refused,
        body #> '{freeze,-1}' IS NOT NULL AND body #> '{freeze,-1,until}' IS NULL AS frozen,
        body ->> 'contradiction' IS NOT NULL AS contradicted
    FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
    WHERE kind = 'transaction' AND owner > '' AND status > ''
) AS transactions;

CREATE OR REPLACE VIEW {{schema}}.onramp_events AS
SELECT
    id,
    owner AS resource_id,
    body ->> 'name' AS name,
    (body ->> 'version')::bigint AS version,
    body ->> 'actor' AS actor,
    body ->> 'note' AS note,
    body -> 'data' AS data,
    {{schema}}.onramp_time(body ->> 'createdAt') AS created_at,
    coalesce((body ->> 'override')::boolean, false) AS override
FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
WHERE kind = 'event' AND owner > '';
