-- Leases, locks and reserved keys. These transactions never wait for a flush.
--
-- Advisory locks: (glo_space(), 0 to 15) are stripes of objects and keys, -1 excludes writers, -2 guards the queue of waiters,
-- -3 pruning; a lease's id keeps it from being reaped. They are taken in the order lease, queue, stripes.

create function glo_space() returns integer language sql stable as $$ select 'glo_meta'::regclass::oid::integer $$;

create function glo_notify(p_what text) returns void language sql as $$ select pg_notify('glo_' || glo_space(), p_what) $$;

create function glo_conflicts(p_mode smallint, p_rivals smallint) returns boolean language sql immutable as
$$ select (1 << (p_mode + 1)) & p_rivals <> 0 $$;

create function glo_hold_lease(p_lease bigint) returns void language plpgsql as $$
begin
    perform pg_advisory_xact_lock_shared(p_lease);
    if not exists (select from glo_leases where id = p_lease and expires > clock_timestamp()) then
        raise exception 'the lease has expired' using errcode = 'GL001';
    end if;
end $$;

-- Bit n of the argument stands for stripe n.
create function glo_enter(p_stripes integer) returns void language plpgsql as $$
begin
    perform set_config('synchronous_commit', 'off', true);
    for stripe in 0..15 loop
        if p_stripes & (1 << stripe) <> 0 then
            perform pg_advisory_xact_lock(glo_space(), stripe);
        end if;
    end loop;
end $$;

create function glo_grant(
    p_lease bigint, p_session bigint, p_name text, p_claim bigint,
    p_objs bigint[], p_modes smallint[], p_rivals smallint[], p_is_explicit boolean) returns void language plpgsql as $$
begin
    if p_modes[1] = 4 then
        perform nextval('glo_exclusive');
    end if;

    insert into glo_locks (obj, mode, rivals, lease, session, name, claim, is_explicit)
    select r.obj, r.mode, r.rivals, p_lease, p_session, p_name, p_claim, p_is_explicit
    from unnest(p_objs, p_modes, p_rivals) r (obj, mode, rivals);
end $$;

-- Takes locks that nobody holds against the session or waits for. Any other case is decided by the caller.
create function glo_try_lock(
    p_lease bigint, p_session bigint, p_name text, p_claim bigint,
    p_objs bigint[], p_modes smallint[], p_rivals smallint[], p_is_explicit boolean, p_stripes integer)
returns boolean language plpgsql as $$
begin
    perform glo_hold_lease(p_lease), glo_enter(p_stripes);
    if exists (select from glo_waits) and exists (select unnest(objs) from glo_waits intersect select unnest(p_objs))
        or exists (
            select from unnest(p_objs, p_rivals) r (obj, rivals), lateral (
                select from glo_locks l
                where l.obj = r.obj and l.session <> p_session and not l.is_pending and glo_conflicts(l.mode, r.rivals) limit 1) held)
    then
        return false;
    end if;

    perform glo_grant(p_lease, p_session, p_name, p_claim, p_objs, p_modes, p_rivals, p_is_explicit);
    return true;
end $$;

-- Gives the first key that another session has, or reserves them all.
create function glo_reserve(p_lease bigint, p_session bigint, p_name text, p_claim bigint, p_hashes bigint[], p_stripes integer)
returns table (taken bigint, holder text) language plpgsql as $$
declare
    block glo_key_blocks;
begin
    perform glo_hold_lease(p_lease), glo_enter(p_stripes);
    return query select k.hash, k.name from glo_keys k where k.hash = any (p_hashes) and k.session <> p_session limit 1;
    if found then
        return;
    end if;

    for block in select * from glo_key_blocks b where b.session <> p_session loop
        return query select hash, block.name from (select unnest(block.hashes) intersect select unnest(p_hashes)) both_ (hash) limit 1;
        if found then
            return;
        end if;
    end loop;

    if cardinality(p_hashes) > 256 then
        insert into glo_key_blocks values (p_claim, p_lease, p_session, p_name, p_hashes);
    else
        insert into glo_keys select unnest(p_hashes), p_lease, p_session, p_name, p_claim
        on conflict (hash) do update set claim = excluded.claim, lease = excluded.lease;
    end if;
end $$;

-- The objects that another session holds exclusively. If nobody holds any, also the value of glo_exclusive at which that is so.
create function glo_unreadable(p_session bigint, p_objs bigint[], out denied bigint[], out clear_at bigint) language plpgsql as $$
begin
    if not exists (select from glo_locks where mode = 4) then
        perform glo_enter(65535);
        if not exists (select from glo_locks where mode = 4) then
            clear_at := coalesce(pg_sequence_last_value('glo_exclusive'), 0);
        end if;
    end if;

    denied := array(select obj from glo_locks where mode = 4 and obj = any (p_objs) and session <> p_session and not is_pending);
end $$;

-- Frees a transaction's claims, and says how many of them there still were.
create function glo_free(p_claims bigint[]) returns bigint language plpgsql as $$
declare
    freed bigint;
begin
    with locks as (delete from glo_locks where claim = any (p_claims) returning claim),
        keys as (delete from glo_keys where claim = any (p_claims) returning claim),
        blocks as (delete from glo_key_blocks where claim = any (p_claims) returning claim)
    select count(*) into freed from (table locks union table keys union table blocks) claims;
    return freed;
end $$;

-- Frees claims of any kind. Call glo_wake afterwards, in another transaction.
create function glo_release(p_claims bigint[]) returns void language plpgsql as $$
begin
    perform glo_enter(0);
    delete from glo_followers where claim = any (p_claims);
    delete from glo_waits where claim = any (p_claims);
    perform glo_free(p_claims);
end $$;

-- Gives followers the objects that have become free, and wakes the waiters in whose way no lock stands.
create function glo_wake() returns void language plpgsql as $$
declare
    pending record;
begin
    if exists (select from glo_locks where is_pending) then
        perform glo_enter(65535);
        for pending in select ctid, * from glo_locks where is_pending for update skip locked loop
            -- A session that is waiting gets nothing that a waiter wants: that could close a cycle unseen.
            update glo_locks set is_pending = false
            where ctid = pending.ctid
                and not exists (
                    select from glo_locks l
                    where l.obj = pending.obj and l.session <> pending.session and not l.is_pending
                        and glo_conflicts(l.mode, pending.rivals))
                and not (exists (select from glo_waits w where w.session = pending.session)
                    and exists (select from glo_waits w where pending.obj = any (w.objs)));
        end loop;
    end if;

    if exists (select from glo_waits) then
        perform glo_enter(0);
        perform glo_notify('w' || w.claim) from glo_waits w
        where not exists (
            select from unnest(w.objs, w.rivals) r (obj, rivals), lateral (
                select from glo_locks l
                where l.obj = r.obj and l.session <> w.session and not l.is_pending and glo_conflicts(l.mode, r.rivals) limit 1) held);
    end if;
end $$;

-- Makes a follower cover other objects. Those that it lacks are pending until glo_wake.
create function glo_move(p_claim bigint, p_objs bigint[], p_ends_keeping boolean) returns void language plpgsql as $$
declare
    f glo_followers;
begin
    perform glo_enter(65535);
    select * into f from glo_followers where claim = p_claim for update;
    if not found then
        return;
    end if;

    update glo_locks set is_kept = false where claim = p_claim and is_kept and p_ends_keeping;
    delete from glo_locks
    where claim = p_claim and not is_kept
        and obj = any (array(select obj from glo_locks where claim = p_claim except select unnest(p_objs)));
    insert into glo_locks (obj, mode, rivals, lease, session, name, claim, is_explicit, is_pending)
    select obj, f.mode, f.rivals, f.lease, f.session, f.name, p_claim, true, true
    from (select unnest(p_objs) except select obj from glo_locks where claim = p_claim) missing (obj);
    if found and f.mode = 4 then
        perform nextval('glo_exclusive');
    end if;
end $$;

-- Ends the backends that hold an advisory lock for a process that has gone silent. One that waits for its standby has committed.
create function glo_evict(p_class oid, p_object oid, p_parts integer, p_pid integer) returns void language plpgsql as $$
begin
    perform pg_terminate_backend(pid) from pg_locks l join pg_stat_activity a using (pid)
    where l.locktype = 'advisory' and (l.classid, l.objid, l.objsubid) = (p_class, p_object, p_parts) and l.granted
        and a.datname = current_database() and a.wait_event is distinct from 'SyncRep' and pid <> pg_backend_pid()
        and (p_pid is null or (pid = p_pid and l.mode = 'ExclusiveLock'));
exception when insufficient_privilege then
    raise warning 'A Glo process that has gone silent holds up others, and this role may not end its connection.';
end $$;

-- Frees all that expired leases held. One whose commit is under way is left until that has ended, or has been ended.
create function glo_reap() returns void language plpgsql as $$
declare
    dead glo_leases;
begin
    perform glo_enter(0);
    for dead in select * from glo_leases where expires <= clock_timestamp() loop
        if not pg_try_advisory_xact_lock(dead.id) then
            if dead.expires < clock_timestamp() - interval '5 seconds' then
                perform glo_evict(((dead.id >> 32) & 4294967295)::oid, (dead.id & 4294967295)::oid, 1, null);
            end if;

            continue;
        end if;

        delete from glo_leases where id = dead.id and expires <= clock_timestamp();
        continue when not found;
        delete from glo_followers where lease = dead.id;
        delete from glo_waits where lease = dead.id;
        delete from glo_locks where lease = dead.id;
        delete from glo_keys where lease = dead.id;
        delete from glo_key_blocks where lease = dead.id;
        delete from glo_sessions where lease = dead.id;
        if dead.excluder is not null then
            perform glo_evict(glo_space()::oid, (-1)::oid, 2, dead.excluder);
        end if;
    end loop;
end $$;

create function glo_report() returns trigger language plpgsql as $$
declare
    subject record := case when tg_op = 'DELETE' then old else new end;
begin
    if exists (select from glo_leases where watches_events) then
        if tg_table_name = 'glo_locks' then
            insert into glo_events (is_added, name, obj, mode) values (tg_op <> 'DELETE', subject.name, subject.obj, subject.mode);
        else
            insert into glo_events (is_added, name) values (tg_op <> 'DELETE', subject.name);
        end if;

        perform glo_notify('e');
    end if;

    return null;
end $$;

create trigger glo_taken after insert or update of is_pending on glo_locks
for each row when (new.is_explicit and not new.is_pending) execute function glo_report();

create trigger glo_freed after delete on glo_locks
for each row when (old.is_explicit and not old.is_pending) execute function glo_report();

create trigger glo_came_or_went after insert or delete on glo_sessions for each row execute function glo_report();
