-- What surrounds the rows of a commit. Commits share no row and no exclusive lock, so they flush side by side.

-- An epoch of -1, a lease of 0 and an id of zeros each stand for none.
create function glo_begin_commit(p_epoch bigint, p_patience_ms integer, p_lease bigint, p_claims bigint[], p_id uuid)
returns void language plpgsql as $$
begin
    if p_epoch >= 0 then
        if not pg_try_advisory_xact_lock_shared(glo_space(), -1) then
            perform set_config('lock_timeout', p_patience_ms::text, true);
            perform pg_advisory_xact_lock_shared(glo_space(), -1);
            perform set_config('lock_timeout', '0', true);
        end if;

        if (select epoch from glo_meta) <> p_epoch then
            raise exception 'the schema has moved' using errcode = 'GL002';
        end if;
    end if;

    -- The claims go with the commit. A process that gives this commit up and frees them thus either waits for it or fails it.
    if p_lease <> 0 then
        perform glo_hold_lease(p_lease);
        if cardinality(p_claims) > 0 and glo_free(p_claims) < cardinality(p_claims) then
            raise exception 'a claim is gone' using errcode = 'GL001';
        end if;
    end if;

    if p_id <> '00000000-0000-0000-0000-000000000000' then
        insert into glo_outcomes (id, is_committed) values (p_id, true);
    end if;
end $$;

-- Runs after the commit, because transactions that notify commit one at a time. Says whether any lock follows a collection.
create function glo_after_commit() returns boolean language plpgsql as $$
begin
    perform glo_wake();
    if exists (select from glo_leases where watches_commits) then
        perform glo_enter(0), glo_notify('c');
    end if;

    return exists (select from glo_followers);
end $$;

create function glo_prune(p_log interval, p_outcomes interval) returns void language plpgsql as $$
declare
    horizon xid8;
begin
    perform glo_enter(0);
    if not pg_try_advisory_xact_lock(glo_space(), -3) then
        return;
    end if;

    horizon := pg_snapshot_xmin(pg_current_snapshot());
    horizon := least(horizon, (select xid from glo_commits where at > now() - p_log order by xid limit 1));
    delete from glo_commits where xid < horizon;
    delete from glo_undo where xid < horizon;
    delete from glo_events where at < now() - p_log;
    delete from glo_outcomes where at < now() - p_outcomes;
end $$;
