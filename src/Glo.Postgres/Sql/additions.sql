-- What has been added within format 1. Programs that know none of it run beside those that do. It may run twice.

-- Bit hash & 7 of byte (hash >> 3) % length is set for each of the block's hashes, taken without its sign.
alter table glo_key_blocks add column if not exists filter bytea;
alter table glo_key_blocks alter filter set storage external;

-- The first of a few keys that lies in another session's block. It reads a block's hashes only for a key that passes its filter.
create or replace function glo_blocking_key(p_session bigint, p_hashes bigint[]) returns table (taken bigint, holder text)
language plpgsql as $$
begin
    return query
    select h, b.name from glo_key_blocks b, unnest(p_hashes) h
    where b.session <> p_session and case
        when b.filter is null
            or get_byte(substr(b.filter, (((h & 9223372036854775807) >> 3) % octet_length(b.filter))::integer + 1, 1), 0)
                & (1 << (h & 7)::integer) <> 0
        then h = any (b.hashes)
        else false end
    limit 1;
end $$;

-- Like glo_reserve. With a filter that is not empty, the keys become a block.
create or replace function glo_reserve_keys(
    p_lease bigint, p_session bigint, p_name text, p_claim bigint, p_hashes bigint[], p_stripes integer, p_filter bytea)
returns table (taken bigint, holder text) language plpgsql as $$
declare
    block record;
begin
    perform glo_hold_lease(p_lease), glo_enter(p_stripes);
    return query select k.hash, k.name from glo_keys k where k.hash = any (p_hashes) and k.session <> p_session limit 1;
    if found then
        return;
    end if;

    for block in select b.name, b.hashes from glo_key_blocks b where b.session <> p_session and cardinality(p_hashes) > 256 loop
        return query select hash, block.name
        from (select unnest(block.hashes) intersect select unnest(p_hashes)) both_ (hash) limit 1;
        if found then
            return;
        end if;
    end loop;

    if cardinality(p_hashes) <= 256 then
        return query select * from glo_blocking_key(p_session, p_hashes);
        if found then
            return;
        end if;
    end if;

    if p_filter <> '' then
        insert into glo_key_blocks values (p_claim, p_lease, p_session, p_name, p_hashes, p_filter);
    else
        insert into glo_keys select unnest(p_hashes), p_lease, p_session, p_name, p_claim
        on conflict (hash) do update set claim = excluded.claim, lease = excluded.lease;
    end if;
end $$;

-- Writes a small commit of a session that holds no locks or keys, and returns whether a process watches commits. If anything
-- is in its way, it writes nothing and returns null.
--
-- It shares the stripes of its objects and keys until it is visible, so nobody locks one of them meanwhile, and whoever locks
-- one later reads what it wrote. Among themselves, such commits try for an advisory lock on each thing that they write.
--
-- A premise, in C# a precondition, is a range of heads with the value of its first row: null if it has none, and empty for any.
-- All keys are short.
create or replace function glo_try_commit(
    p_epoch bigint, p_lease bigint, p_id uuid, p_stripes integer[], p_guards bigint[],
    p_objs bigint[], p_rivals smallint[], p_hashes bigint[],
    p_premise_tbls integer[], p_premise_froms bytea[], p_premise_tos bytea[], p_premise_values bytea[],
    p_old_tbls integer[], p_old_heads bytea[], p_replacements bytea[],
    p_new_tbls integer[], p_new_heads bytea[], p_new_values bytea[], p_added bytea)
returns boolean language plpgsql as $$
declare
    space integer := glo_space();
    stripe integer;
    guard bigint;
    ignored text;
    seen bytea;
    olds bytea[];
    is_in_the_way boolean;
    has_blocks boolean;
    is_watched boolean;
begin
    if not (pg_try_advisory_xact_lock_shared(space, -1) and pg_try_advisory_xact_lock_shared(p_lease)) then
        return null;
    end if;

    -- An assignment is far cheaper than perform.
    foreach stripe in array p_stripes loop
        ignored := pg_advisory_xact_lock_shared(space, stripe);
    end loop;

    foreach guard in array p_guards loop
        if not pg_try_advisory_xact_lock(guard) then
            return null;
        end if;
    end loop;

    select epoch <> p_epoch or exists (select from glo_keys where hash = any (p_hashes)), exists (select from glo_key_blocks),
        exists (select from glo_leases where watches_commits)
    into is_in_the_way, has_blocks, is_watched from glo_meta;
    if is_in_the_way then
        return null;
    end if;

    if has_blocks then
        if exists (select from glo_blocking_key(0, p_hashes)) then
            return null;
        end if;
    end if;

    -- An explicit lock of any mode may follow a collection, and would have to be moved after the commit.
    if cardinality(p_objs) > 0 then
        if exists (select from glo_waits where objs && p_objs) or exists (
            select from glo_locks
            where obj = any (p_objs) and (is_explicit or glo_conflicts(mode, p_rivals[array_position(p_objs, obj)])))
        then
            return null;
        end if;
    end if;

    for i in 1..cardinality(p_premise_tbls) loop
        select value into seen from glo_rows
        where tbl = p_premise_tbls[i] and head >= p_premise_froms[i] and head < p_premise_tos[i] limit 1;
        if found <> (p_premise_values[i] is not null) or (p_premise_values[i] <> '' and seen <> p_premise_values[i]) then
            return null;
        end if;
    end loop;

    -- An old row without a replacement is removed.
    for i in 1..cardinality(p_old_tbls) loop
        if p_replacements[i] is null then
            delete from glo_rows where (tbl, head, digest) = (p_old_tbls[i], p_old_heads[i], '') returning value into seen;
        else
            select value into seen from glo_rows where (tbl, head, digest) = (p_old_tbls[i], p_old_heads[i], '');
            update glo_rows set value = p_replacements[i] where (tbl, head, digest) = (p_old_tbls[i], p_old_heads[i], '');
        end if;

        olds[i] := seen;
    end loop;

    if olds is not null then
        insert into glo_undo (tbl, key, value)
        select * from unnest(p_old_tbls, p_old_heads, olds) r (tbl, key, value) where value is not null;
    end if;

    insert into glo_rows select unnest(p_new_tbls), unnest(p_new_heads), '', '', unnest(p_new_values);
    insert into glo_outcomes (id, is_committed) values (p_id, true);
    insert into glo_commits (added) values (p_added);
    return is_watched;
end $$;
