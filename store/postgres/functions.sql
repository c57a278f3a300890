-- The store works through these functions. The server keeps their plans even
-- behind a connection pooler, and their settings keep those plans on an index
-- when the table has outgrown its statistics.

-- The LIMIT keeps the planner to one index probe for each key.
CREATE OR REPLACE FUNCTION {{schema}}.onramp_get(kinds text[], ids text[])
RETURNS SETOF {{schema}}.onramp_records
LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan
SET enable_seqscan = off
AS $onramp$
BEGIN
    RETURN QUERY SELECT hit.* FROM (SELECT generate_subscripts(kinds, 1)) AS wanted (n),
        LATERAL (SELECT * FROM {{schema}}.onramp_records WHERE kind = kinds[n] AND id = ids[n] LIMIT 1) AS hit;
END
$onramp$;

-- Applies all the writes and returns true, or none and returns false. A prev of 0
-- is an insert, and a revision of 0 a delete. The records' data comes joined into
-- one value, which is copied less often than an array. Rows are found by one index
-- probe each and then changed by address, whatever the statistics say.
--
-- The writes come in key order. A patient commit locks the rows that exist in that
-- order, and then inserts in that order, so two of them cannot deadlock. Any other
-- gives up after waiting 50 ms for a row, so that a row which a host's transaction
-- holds does not delay the commits that were merged with its own.
CREATE OR REPLACE FUNCTION {{schema}}.onramp_commit(
    patient boolean, kinds text[], ids text[], prevs bigint[], revisions bigint[],
    owners text[], statuses text[], dues timestamptz[], starts integer[], sizes integer[], joined bytea)
RETURNS boolean
LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan
SET enable_seqscan = off
SET jit = off
AS $onramp$
DECLARE
    inserts integer := cardinality(array_positions(prevs, 0::bigint));
    deletes integer := cardinality(array_positions(revisions, 0::bigint));
    updates integer := cardinality(kinds) - inserts - deletes;
    written integer;
    setting text;
BEGIN
    IF NOT patient THEN
        setting := set_config('lock_timeout', '50ms', true);
    ELSIF updates + deletes > 0 AND cardinality(kinds) > 1 THEN
        PERFORM FROM (SELECT unnest(kinds), unnest(ids), unnest(prevs)) AS w (kind, id, prev),
            LATERAL (SELECT FROM {{schema}}.onramp_records WHERE kind = w.kind AND id = w.id AND revision = w.prev LIMIT 1 FOR UPDATE) AS hit
        WHERE w.prev <> 0;
        GET DIAGNOSTICS written = ROW_COUNT;
        IF written <> updates + deletes THEN
            RAISE SQLSTATE 'OR001';
        END IF;
    END IF;
    IF inserts > 0 THEN
        INSERT INTO {{schema}}.onramp_records (kind, id, revision, owner, status, due, data)
        SELECT kind, id, revision, owner, status, due, substring(joined, start, size)
        FROM (SELECT unnest(kinds), unnest(ids), unnest(prevs), unnest(revisions), unnest(owners), unnest(statuses), unnest(dues), unnest(starts), unnest(sizes))
            AS w (kind, id, prev, revision, owner, status, due, start, size)
        WHERE prev = 0;
    END IF;
    IF updates > 0 THEN
        UPDATE {{schema}}.onramp_records AS r
        SET revision = w.revision, owner = w.owner, status = w.status, due = w.due, data = substring(joined, w.start, w.size)
        FROM (SELECT unnest(kinds), unnest(ids), unnest(prevs), unnest(revisions), unnest(owners), unnest(statuses), unnest(dues), unnest(starts), unnest(sizes))
                AS w (kind, id, prev, revision, owner, status, due, start, size),
            LATERAL (SELECT ctid FROM {{schema}}.onramp_records WHERE kind = w.kind AND id = w.id LIMIT 1) AS hit (address)
        WHERE w.prev <> 0 AND w.revision <> 0 AND r.ctid = hit.address AND r.revision = w.prev;
        GET DIAGNOSTICS written = ROW_COUNT;
        IF written <> updates THEN
            RAISE SQLSTATE 'OR001';
        END IF;
    END IF;
    IF deletes > 0 THEN
        DELETE FROM {{schema}}.onramp_records AS r
        USING (SELECT unnest(kinds), unnest(ids), unnest(prevs), unnest(revisions)) AS w (kind, id, prev, revision),
            LATERAL (SELECT ctid FROM {{schema}}.onramp_records WHERE kind = w.kind AND id = w.id LIMIT 1) AS hit (address)
        WHERE w.revision = 0 AND r.ctid = hit.address AND r.revision = w.prev;
        GET DIAGNOSTICS written = ROW_COUNT;
        IF written <> deletes THEN
            RAISE SQLSTATE 'OR001';
        END IF;
    END IF;
    RETURN true;
EXCEPTION -- Catching an error undoes the writes, logs nothing, and spares the transaction.
    WHEN SQLSTATE 'OR001' THEN
        RETURN false;
    WHEN lock_not_available THEN
        IF patient THEN
            RAISE;
        END IF;
        RETURN false;
    WHEN unique_violation THEN
        -- A transaction whose snapshot lacks the record would try again for ever.
        IF patient AND current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
            IF NOT EXISTS (SELECT FROM unnest(kinds, ids, prevs) AS w (kind, id, prev), {{schema}}.onramp_get(ARRAY[w.kind], ARRAY[w.id]) WHERE prev = 0) THEN
                RAISE serialization_failure USING MESSAGE = 'could not serialize access due to a concurrent insert';
            END IF;
        END IF;
        RETURN false;
END
$onramp$;

-- Walks one index in order, for ids in [_low, _high). An _owner of '' and a
-- _status or _due_by of NULL match anything.
CREATE OR REPLACE FUNCTION {{schema}}.onramp_scan(
    _kind text, _owner text, _status text, _low text, _high text,
    _due_by timestamptz, _by_due boolean, _limit bigint)
RETURNS SETOF {{schema}}.onramp_records
LANGUAGE plpgsql STABLE ROWS 50
SET plan_cache_mode = force_generic_plan
SET enable_seqscan = off
SET enable_bitmapscan = off
SET enable_sort = off
SET max_parallel_workers_per_gather = 0
SET jit = off
AS $onramp$
DECLARE
    _latest timestamptz := coalesce(_due_by, 'infinity');
BEGIN
    IF _by_due AND _owner <> '' AND _kind = 'delivery' THEN
        RETURN QUERY SELECT * FROM {{schema}}.onramp_records
        WHERE kind = 'delivery' AND owner = _owner AND due <= _latest
            AND id >= _low AND id < _high AND (_status IS NULL OR status = _status)
        ORDER BY due, id LIMIT _limit;
    ELSIF _by_due AND _status <> '' THEN
        RETURN QUERY SELECT * FROM {{schema}}.onramp_records
        WHERE kind = _kind AND status = _status AND status <> '' AND due <= _latest
            AND id >= _low AND id < _high AND (_owner = '' OR owner = _owner)
        ORDER BY due, id LIMIT _limit;
    ELSIF _by_due THEN
        RETURN QUERY SELECT * FROM {{schema}}.onramp_records
        WHERE kind = _kind AND due > '-infinity' AND due <= _latest
            AND id >= _low AND id < _high AND (_owner = '' OR owner = _owner) AND (_status IS NULL OR status = _status)
        ORDER BY due, id LIMIT _limit;
    ELSIF _owner <> '' AND _status <> '' THEN
        RETURN QUERY SELECT * FROM {{schema}}.onramp_records
        WHERE kind = _kind AND owner = _owner AND owner <> '' AND status = _status AND status <> ''
            AND id >= _low AND id < _high AND (_due_by IS NULL OR due <= _due_by)
        ORDER BY id DESC LIMIT _limit;
    ELSIF _owner <> '' THEN
        RETURN QUERY SELECT * FROM {{schema}}.onramp_records
        WHERE kind = _kind AND owner = _owner AND owner > ''
            AND id >= _low AND id < _high AND (_due_by IS NULL OR due <= _due_by) AND (_status IS NULL OR status = _status)
        ORDER BY id DESC LIMIT _limit;
    ELSIF _status <> '' THEN
        RETURN QUERY SELECT * FROM {{schema}}.onramp_records
        WHERE kind = _kind AND status = _status AND status > ''
            AND id >= _low AND id < _high AND (_due_by IS NULL OR due <= _due_by)
        ORDER BY id DESC LIMIT _limit;
    ELSE
        RETURN QUERY SELECT * FROM {{schema}}.onramp_records
        WHERE kind = _kind
            AND id >= _low AND id < _high AND (_due_by IS NULL OR due <= _due_by) AND (_status IS NULL OR status = _status)
        ORDER BY id DESC LIMIT _limit;
    END IF;
END
$onramp$;

-- The views read a record through the next two.
--
-- jsonb cannot hold NUL. Escaped backslashes are respelled first, so that text
-- which only looks like that escape stays as it is.
CREATE OR REPLACE FUNCTION {{schema}}.onramp_body(data bytea) RETURNS jsonb
LANGUAGE sql STABLE PARALLEL SAFE
AS $onramp$
    SELECT replace(replace(convert_from(data, 'UTF8'), E'\\\\', E'\\u005c'), E'\\u0000', E'\\ufffd')::jsonb -> 'body'
$onramp$;

-- A till may send any time that RFC 3339 can spell, and its year 0 is 1 BC here.
CREATE OR REPLACE FUNCTION {{schema}}.onramp_time(rfc3339 text) RETURNS timestamptz
LANGUAGE sql STABLE PARALLEL SAFE
AS $onramp$
    SELECT (CASE WHEN rfc3339 LIKE '0000-%' THEN '0001' || substr(rfc3339, 5) || ' BC' ELSE rfc3339 END)::timestamptz
$onramp$;
