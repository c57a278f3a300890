-- onramp_commit_shared in three statements, whatever the number of writes. The
-- store uses it where it exists.
--
-- The records' data comes joined into one value, which the driver and the server
-- copy less often than an array. Each record's part has a start and a size.
--
-- It takes its locks in no order. That is safe because it gives up after waiting
-- 50 ms for one, long before the server would look for a deadlock. Rows are found
-- by one index probe each and then changed by address, whatever the statistics say.
CREATE FUNCTION {{schema}}.onramp_commit_batch(
    kinds text[], ids text[], prevs bigint[], versions bigint[],
    owners text[], statuses text[], dues timestamptz[], starts integer[], sizes integer[], joined bytea)
RETURNS boolean
LANGUAGE plpgsql
SET lock_timeout = '50ms'
SET plan_cache_mode = force_generic_plan
SET enable_seqscan = off
SET jit = off
AS $onramp$
DECLARE
    inserts integer := cardinality(array_positions(prevs, 0::bigint));
    deletes integer := cardinality(array_positions(versions, 0::bigint));
    updates integer := cardinality(kinds) - inserts - deletes;
    written integer;
BEGIN
    IF updates > 0 THEN
        UPDATE {{schema}}.onramp_records AS r
        SET version = w.version, owner = w.owner, status = w.status, due = w.due, data = substring(joined, w.start, w.size)
        FROM (SELECT unnest(kinds), unnest(ids), unnest(prevs), unnest(versions), unnest(owners), unnest(statuses), unnest(dues), unnest(starts), unnest(sizes))
                AS w (kind, id, prev, version, owner, status, due, start, size),
            LATERAL (SELECT ctid FROM {{schema}}.onramp_records WHERE kind = w.kind AND id = w.id LIMIT 1) AS hit (address)
        WHERE w.prev <> 0 AND w.version <> 0 AND r.ctid = hit.address AND r.version = w.prev;
        GET DIAGNOSTICS written = ROW_COUNT;
        IF written <> updates THEN
            RAISE SQLSTATE 'OR001';
        END IF;
    END IF;
    IF inserts > 0 THEN
        INSERT INTO {{schema}}.onramp_records (kind, id, version, owner, status, due, data)
        SELECT kind, id, version, owner, status, due, substring(joined, start, size)
        FROM (SELECT unnest(kinds), unnest(ids), unnest(prevs), unnest(versions), unnest(owners), unnest(statuses), unnest(dues), unnest(starts), unnest(sizes))
            AS w (kind, id, prev, version, owner, status, due, start, size)
        WHERE prev = 0;
    END IF;
    IF deletes > 0 THEN
        DELETE FROM {{schema}}.onramp_records AS r
        USING (SELECT unnest(kinds), unnest(ids), unnest(prevs), unnest(versions)) AS w (kind, id, prev, version),
            LATERAL (SELECT ctid FROM {{schema}}.onramp_records WHERE kind = w.kind AND id = w.id LIMIT 1) AS hit (address)
        WHERE w.version = 0 AND r.ctid = hit.address AND r.version = w.prev;
        GET DIAGNOSTICS written = ROW_COUNT;
        IF written <> deletes THEN
            RAISE SQLSTATE 'OR001';
        END IF;
    END IF;
    RETURN true;
EXCEPTION WHEN SQLSTATE 'OR001' OR unique_violation OR lock_not_available THEN
    RETURN false;
END
$onramp$;
