CREATE VIEW {{schema}}.onramp_card_payments AS
SELECT *,
    {{schema}}.onramp_cents(amount) AS amount_cents,
    {{schema}}.onramp_cents(applied) AS applied_cents,
    {{schema}}.onramp_cents(owed) AS owed_cents,
    {{schema}}.onramp_cents(returned) AS returned_cents
FROM (
    SELECT
        id,
        owner AS customer_id,
        status,
        body ->> 'reason' AS reason,
        body ->> 'orderId' AS order_id,
        (body ->> 'chainId')::numeric AS chain_id,
        body ->> 'hash' AS tx_hash,
        body ->> 'token' AS token,
        body ->> 'sender' AS sender,
        body ->> 'recipient' AS recipient,
        (body ->> 'amount')::numeric AS amount,
        (body ->> 'applied')::numeric AS applied,
        (body ->> 'owed')::numeric AS owed,
        (body ->> 'returned')::numeric AS returned,
        body ->> 'refundHash' AS refund_tx_hash,
        body #> '{freeze,-1}' IS NOT NULL AND body #> '{freeze,-1,until}' IS NULL AS frozen,
        {{schema}}.onramp_time(body ->> 'createdAt') AS created_at
    FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
    WHERE kind = 'card_payment' AND status > ''
) AS card_payments;

CREATE VIEW {{schema}}.onramp_settlements AS
SELECT *,
    {{schema}}.onramp_cents(abs(total)) * sign(total)::bigint AS total_cents,
    {{schema}}.onramp_cents(abs(commission)) * sign(commission)::bigint AS commission_cents,
    {{schema}}.onramp_cents(abs(paid)) * sign(paid)::bigint AS paid_cents
FROM (
    SELECT
        id,
        owner AS network,
        status,
        {{schema}}.onramp_time(body ->> 'from') AS period_from,
        {{schema}}.onramp_time(body ->> 'to') AS period_to,
        (body ->> 'lines')::bigint AS lines,
        (body ->> 'matched')::bigint AS matched,
        (body ->> 'total')::numeric AS total,
        (body ->> 'commission')::numeric AS commission,
        (body ->> 'paid')::numeric AS paid,
        {{schema}}.onramp_time(body ->> 'paidAt') AS paid_at,
        {{schema}}.onramp_time(body ->> 'createdAt') AS created_at
    FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
    WHERE kind = 'settlement' AND owner > '' AND status > ''
) AS settlements;

CREATE VIEW {{schema}}.onramp_breaks AS
SELECT *,
    {{schema}}.onramp_cents(abs(file_amount)) * sign(file_amount)::bigint AS file_amount_cents,
    {{schema}}.onramp_cents(abs(books_amount)) * sign(books_amount)::bigint AS books_amount_cents
FROM (
    SELECT
        id,
        owner AS settlement_id,
        status,
        body ->> 'kind' AS type,
        body ->> 'network' AS network,
        body ->> 'reference' AS reference,
        (body ->> 'line')::bigint AS line,
        {{schema}}.onramp_time(body ->> 'date') AS file_date,
        (body ->> 'fileAmount')::numeric AS file_amount,
        body ->> 'depositId' AS deposit_id,
        (body ->> 'booksAmount')::numeric AS books_amount,
        body ->> 'resolution' AS resolution,
        {{schema}}.onramp_time(body ->> 'resolvedAt') AS resolved_at,
        {{schema}}.onramp_time(body ->> 'createdAt') AS created_at
    FROM {{schema}}.onramp_records, LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body)
    WHERE kind = 'break' AND owner > '' AND status > ''
) AS breaks;
