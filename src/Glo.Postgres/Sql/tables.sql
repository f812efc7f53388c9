-- Format 1. A change to these tables, or to what the functions take and give, needs a new format and a migration.
-- What earlier programs can ignore goes into additions.sql instead.

-- One row. The epoch is the number of schemas that the database has had.
create table glo_meta (format integer not null, id uuid not null, epoch bigint not null);
insert into glo_meta values (1, gen_random_uuid(), 0);

-- One row: the first counter that was never given to an object.
create table glo_ids (ceiling bigint not null);
insert into glo_ids values (1);

-- Every ordered table. A key is head || tail. A B-tree entry must be short, so only the head is indexed, with the
-- SHA-256 of a tail that is not empty.
create table glo_rows (
    tbl integer not null,
    head bytea not null,
    digest bytea not null,
    tail bytea not null,
    value bytea not null,
    primary key (tbl, head, digest));
alter table glo_rows alter value set storage external;

-- The commits whose callers may not know the outcome. Asking about one that is not here adds it as failed.
create table glo_outcomes (id uuid primary key, is_committed boolean not null, at timestamptz not null default now());

-- The change log: the keys that a commit added, or null if they were too many, and the rows that it replaced or removed.
create table glo_commits (
    xid xid8 primary key default pg_current_xact_id(),
    seq bigint generated always as identity,
    at timestamptz not null default clock_timestamp(),
    added bytea);
alter table glo_commits alter added set storage external;

create table glo_undo (xid xid8 not null default pg_current_xact_id(), tbl integer not null, key bytea not null, value bytea not null);
alter table glo_undo alter value set storage external;
create index on glo_undo (xid);

-- The rest is unlogged. A crash or a failover empties it, which ends every lease and so all that was held under one.

-- One row, made with the first lease. A token that differs shows that PostgreSQL has crashed or failed over.
create unlogged table glo_life (is_the_row boolean primary key, token bigint not null);

create unlogged table glo_leases (
    id bigint primary key,
    expires timestamptz not null,
    watches_commits boolean not null default false,
    watches_events boolean not null default false,
    -- The backend through which the process has last excluded writers.
    excluder integer);

create unlogged table glo_sessions (id bigint primary key, lease bigint not null, name text not null);

-- A claim (in C#, a grant) is what one call took, and is freed as one.
-- Bit mode + 1 of rivals is set for each mode that conflicts.
create unlogged table glo_locks (
    obj bigint not null,
    mode smallint not null,
    rivals smallint not null,
    lease bigint not null,
    session bigint not null,
    name text not null,
    claim bigint not null,
    is_explicit boolean not null,
    -- It has joined a followed collection while another session holds it.
    is_pending boolean not null default false,
    is_kept boolean not null default false);
create index on glo_locks (obj);
create index on glo_locks (claim);
create index on glo_locks (obj) where is_pending;
create index on glo_locks (obj) where mode = 4;

create unlogged table glo_waits (
    claim bigint primary key,
    turn bigint generated always as identity,
    lease bigint not null,
    session bigint not null,
    name text not null,
    objs bigint[] not null,
    modes smallint[] not null,
    rivals smallint[] not null);

-- The explicit locks that follow a lazy collection.
create unlogged table glo_followers (
    claim bigint primary key,
    lease bigint not null,
    session bigint not null,
    name text not null,
    mode smallint not null,
    rivals smallint not null,
    owner bigint not null,
    entries integer not null,
    depth smallint not null);

-- Reserved unique keys, by their hashes. A call that reserves many has one row for all, which is far cheaper to write.
create unlogged table glo_keys (
    hash bigint primary key, lease bigint not null, session bigint not null, name text not null, claim bigint not null);
create index on glo_keys (claim);

create unlogged table glo_key_blocks (
    claim bigint primary key, lease bigint not null, session bigint not null, name text not null, hashes bigint[] not null);
alter table glo_key_blocks alter hashes set storage external;

-- Explicit locks and sessions that came and went. Only a lock has an object.
create unlogged table glo_events (
    xid xid8 not null default pg_current_xact_id(),
    seq bigint generated always as identity,
    at timestamptz not null default clock_timestamp(),
    is_added boolean not null,
    name text not null,
    obj bigint,
    mode smallint);
create index on glo_events (xid);

-- Moves with each exclusive lock. A sequence is outside transactions, so even an old snapshot sees that it has.
create sequence glo_exclusive;
