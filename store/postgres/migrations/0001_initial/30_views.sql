-- Read-only views for finance and support. Their names and columns are API, and
-- the same on SQLite.
--
-- Each joins a record to its parsed body. That parses it once, and only after the
-- indexed columns have been filtered, and makes the server refuse writes. The
-- conditions on owner and status are those of the partial indexes.

-- jsonb cannot hold NUL. Escaped backslashes are respelled first, so that text
-- which only looks like that escape stays as it is.
CREATE FUNCTION {{schema}}.onramp_body(data bytea) RETURNS jsonb
LANGUAGE sql STABLE PARALLEL SAFE
AS $onramp$
    SELECT replace(replace(convert_from(data, 'UTF8'), E'\\\\', E'\\u005c'), E'\\u0000', E'\\ufffd')::jsonb -> 'body'
$onramp$;

-- A till may send any time that RFC 3339 can spell, and its year 0 is 1 BC here.
CREATE FUNCTION {{schema}}.onramp_time(rfc3339 text) RETURNS timestamptz
LANGUAGE sql STABLE PARALLEL SAFE
AS $onramp$
    SELECT (CASE WHEN rfc3339 LIKE '0000-%' THEN '0001' || substr(rfc3339, 5) || ' BC' ELSE rfc3339 END)::timestamptz
$onramp$;

-- An absurd amount from a till gives NULL, so that it cannot overflow.
CREATE FUNCTION {{schema}}.onramp_cents(amount numeric) RETURNS bigint
LANGUAGE sql IMMUTABLE PARALLEL SAFE
AS $onramp$
    SELECT CASE WHEN amount < 1e13 THEN trunc(amount * 100)::bigint END
$onramp$;

CREATE VIEW {{schema}}.onramp_cash_ins AS
SELECT *,
    {{schema}}.onramp_cents(indicated_amount) AS indicated_amount_cents,
    {{schema}}.onramp_cents(gross) AS gross_cents,
    {{schema}}.onramp_cents(fees) AS fees_cents,
    {{schema}}.onramp_cents(developer_fees) AS developer_fees_cents,
    {{schema}}.onramp_cents(oms_fees) AS oms_fees_cents,
    {{schema}}.onramp_cents(gas) AS gas_cents,
    {{schema}}.onramp_cents(sponsor_gas_cost) AS sponsor_gas_cost_cents,
    {{schema}}.onramp_cents(net) AS net_cents
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        body #>> '{order,network}' AS network,
        body #>> '{location,id}' AS location_id,
        body #>> '{ticket,code}' AS code,
        body ->> 'transactionId' AS transaction_id,
        (body ->> 'indicated')::numeric AS indicated_amount,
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
        {{schema}}.onramp_time(body ->> 'createdAt') AS created_at,
        {{schema}}.onramp_time(body #>> '{ticket,expiresAt}') AS expires_at,
        due AS open_until,
        {{schema}}.onramp_time(body ->> 'completedAt') AS completed_at
    FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
    WHERE kind = 'cash_in' AND owner > '' AND status > ''
) AS cash_ins;

CREATE VIEW {{schema}}.onramp_order_templates AS
SELECT *,
    {{schema}}.onramp_cents(gross) AS gross_cents,
    {{schema}}.onramp_cents(fees) AS fees_cents,
    {{schema}}.onramp_cents(developer_fees) AS developer_fees_cents,
    {{schema}}.onramp_cents(oms_fees) AS oms_fees_cents,
    {{schema}}.onramp_cents(gas) AS gas_cents,
    {{schema}}.onramp_cents(sponsor_gas_cost) AS sponsor_gas_cost_cents,
    {{schema}}.onramp_cents(net) AS net_cents
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        body #>> '{order,network}' AS network,
        body #>> '{ticket,code}' AS barcode,
        coalesce((body ->> 'sealed')::boolean, false) AS sealed,
        body ->> 'refreshedFrom' AS refreshed_from_id,
        body ->> 'deletedReason' AS deleted_reason,
        body ->> 'rejectedReason' AS rejected_reason,
        body ->> 'transactionId' AS transaction_id,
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
        {{schema}}.onramp_time(body ->> 'createdAt') AS created_at,
        {{schema}}.onramp_time(body #>> '{ticket,expiresAt}') AS expires_at,
        CASE WHEN status IN ('CREATED', 'UPDATED') THEN due END AS open_until
    FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
    WHERE kind = 'order_template' AND owner > '' AND status > ''
) AS order_templates;

CREATE VIEW {{schema}}.onramp_deposits AS
SELECT *,
    {{schema}}.onramp_cents(amount) AS amount_cents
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
        due AS open_until
    FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
    WHERE kind = 'deposit' AND status > ''
) AS deposits;

CREATE VIEW {{schema}}.onramp_transactions AS
SELECT *,
    {{schema}}.onramp_cents(gross) AS gross_cents,
    {{schema}}.onramp_cents(fees) AS fees_cents,
    {{schema}}.onramp_cents(developer_fees) AS developer_fees_cents,
    {{schema}}.onramp_cents(oms_fees) AS oms_fees_cents,
    {{schema}}.onramp_cents(gas) AS gas_cents,
    {{schema}}.onramp_cents(sponsor_gas_cost) AS sponsor_gas_cost_cents,
    {{schema}}.onramp_cents(net) AS net_cents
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
        {{schema}}.onramp_time(body ->> 'refundedAt') AS refunded_at
    FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
    WHERE kind = 'transaction' AND owner > '' AND status > ''
) AS transactions;

CREATE VIEW {{schema}}.onramp_card_orders AS
SELECT *,
    {{schema}}.onramp_cents(price) AS price_cents,
    {{schema}}.onramp_cents(discount) AS discount_cents,
    {{schema}}.onramp_cents(amount_paid) AS amount_paid_cents,
    {{schema}}.onramp_cents(refund_due) AS refund_due_cents
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        coalesce((body ->> 'virtual')::boolean, false) AS is_virtual,
        (body #>> '{terms,price}')::numeric AS price,
        (body ->> 'discount')::numeric AS discount,
        (body ->> 'paid')::numeric AS amount_paid,
        (body ->> 'refundDue')::numeric AS refund_due,
        body ->> 'coupon' AS coupon_code,
        (body #>> '{terms,chainId}')::numeric AS chain_id,
        body ->> 'hash' AS tx_hash,
        body ->> 'cardId' AS card_id,
        coalesce((body ->> 'cardActive')::boolean, false) AS card_active,
        {{schema}}.onramp_time(body ->> 'createdAt') AS created_at
    FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
    WHERE kind = 'card_order' AND owner > '' AND status > ''
) AS card_orders;

CREATE VIEW {{schema}}.onramp_events AS
SELECT
    id,
    owner AS resource_id,
    body ->> 'name' AS name,
    (body ->> 'version')::bigint AS version,
    body ->> 'actor' AS actor,
    body ->> 'note' AS note,
    body -> 'data' AS data,
    {{schema}}.onramp_time(body ->> 'createdAt') AS created_at
FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
WHERE kind = 'event' AND owner > '';
