-- The store works through these functions. The server keeps their plans even
-- behind a connection pooler, and their settings keep those plans on an index
-- when the table has outgrown its statistics.

-- The LIMIT keeps the planner to one index probe for each key.
CREATE FUNCTION {{schema}}.onramp_get(kinds text[], ids text[])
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

-- Applies all the writes and returns true, or none and returns false. They come
-- in key order and take their locks in that order, so two commits cannot
-- deadlock. A prev of 0 is an insert, and a version of 0 a delete.
CREATE FUNCTION {{schema}}.onramp_commit(
    kinds text[], ids text[], prevs bigint[], versions bigint[],
    owners text[], statuses text[], dues timestamptz[], datas bytea[])
RETURNS boolean
LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan
SET enable_seqscan = off
AS $onramp$
DECLARE
    run_start integer := 1;
    written integer;
BEGIN
    FOR i IN 1 .. cardinality(kinds) LOOP
        IF prevs[i] = 0 THEN
            -- Neighbouring inserts go as one statement.
            CONTINUE WHEN prevs[i + 1] = 0;
            INSERT INTO {{schema}}.onramp_records (kind, id, version, owner, status, due, data)
            SELECT kinds[n], ids[n], versions[n], owners[n], statuses[n], dues[n], datas[n]
            FROM (SELECT generate_series(run_start, i)) AS run (n)
            ON CONFLICT DO NOTHING;
        ELSIF versions[i] = 0 THEN
            DELETE FROM {{schema}}.onramp_records
            WHERE kind = kinds[i] AND id = ids[i] AND version = prevs[i];
        ELSE
            UPDATE {{schema}}.onramp_records
            SET version = versions[i], owner = owners[i], status = statuses[i], due = dues[i], data = datas[i]
            WHERE kind = kinds[i] AND id = ids[i] AND version = prevs[i];
        END IF;
        GET DIAGNOSTICS written = ROW_COUNT;
        IF written <> i - run_start + 1 THEN
            RAISE SQLSTATE 'OR001';
        END IF;
        run_start := i + 1;
    END LOOP;
    RETURN true;
EXCEPTION WHEN SQLSTATE 'OR001' THEN
    -- Catching it undoes the writes, logs nothing, and spares the transaction.
    RETURN false;
END
$onramp$;

-- onramp_commit for the merged writes of several commits. It returns false
-- rather than wait for a row that a host's transaction has locked, as that would
-- hold up the commits that have nothing to do with it.
CREATE FUNCTION {{schema}}.onramp_commit_shared(
    kinds text[], ids text[], prevs bigint[], versions bigint[],
    owners text[], statuses text[], dues timestamptz[], datas bytea[])
RETURNS boolean
LANGUAGE plpgsql
SET lock_timeout = '50ms'
AS $onramp$
BEGIN
    RETURN {{schema}}.onramp_commit(kinds, ids, prevs, versions, owners, statuses, dues, datas);
EXCEPTION WHEN lock_not_available THEN
    RETURN false;
END
$onramp$;

-- Walks one index in order, for ids in [_low, _high). An _owner of '' and a
-- _status or _due_by of NULL match anything.
CREATE FUNCTION {{schema}}.onramp_scan(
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
