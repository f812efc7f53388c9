namespace Glo.Postgres;

/// <summary>Lists this process's sessions for the others, in the background, so that opening one costs no round trip.</summary>
internal sealed class SessionRegister(Pool pool, Lease lease)
{
    private readonly Lock _flushing = new();
    private readonly Dictionary<long, string> _open = [];

    /// <summary>Oldest first. A null name means that the session has closed.</summary>
    private List<(long Id, string? Name)> _unreported = [];
    private long _listedUnder = lease.Id;

    public Action? Changed { get; set; }

    public void Report(long id, string? name)
    {
        lock (_open)
        {
            _unreported.Add((id, name));
            if (name is null)
            {
                _open.Remove(id);
            }
            else
            {
                _open[id] = name;
            }
        }

        Changed?.Invoke();
    }

    public void Flush(Connection connection)
    {
        lock (_flushing)
        {
            long current = lease.Id;
            var changes = TakeChanges(current, startsAnew: current != _listedUnder);

            // A failure loses these changes, so the next flush then starts from the sessions that are open.
            _listedUnder = 0;
            if (changes.Count > 0 && current != 0)
            {
                pool.Run(connection, [Statement.SkipFlush(), .. changes]);
            }

            _listedUnder = current;
        }
    }

    private List<Statement> TakeChanges(long current, bool startsAnew)
    {
        lock (_open)
        {
            var changes = _unreported;
            _unreported = [];
            if (startsAnew)
            {
                const string DeleteOthers = "delete from glo_sessions where lease = $1 and id <> all ($2)";
                return [new(DeleteOthers, current, _open.Keys.ToArray()), Add(_open.Select(each => (each.Key, each.Value)))];
            }

            long[] closed = [.. changes.Where(each => each.Name is null).Select(each => each.Id)];
            var opened = changes.Where(each => each.Name is not null);
            return changes.Count == 0 ? [] : [Add(opened!), new("delete from glo_sessions where id = any ($1)", closed)];
        }

        Statement Add(IEnumerable<(long Id, string Name)> sessions) => new(
            "insert into glo_sessions select id, $1, name from unnest($2, $3) s (id, name) "
            + "on conflict (id) do update set lease = excluded.lease",
            current, sessions.Select(each => each.Id).ToArray(), sessions.Select(each => each.Name).ToArray());
    }
}
