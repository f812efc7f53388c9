-- A publication FOR ALL TABLES refuses updates and deletes in a logged table that has no primary key, unless it has this.
alter table glo_meta replica identity full;
alter table glo_ids replica identity full;
alter table glo_undo replica identity full;
