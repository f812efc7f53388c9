namespace Glo.Tests.Sessions;

/// <summary>Several sessions take turns at random calls, on one thread, against a model of transactions and locks.</summary>
internal sealed class InterleavingTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    private readonly Dictionary<ObjId, Row> _committed = [];
    private readonly List<Client> _clients = [];
    private readonly HashSet<Type?> _outcomes = [];
    private int _writes;

    [Test]
    public void SessionsAgreeWithTheModel([Range(1, 4)] int seed)
    {
        Reopen(new GloOptions { LockTimeout = TimeSpan.Zero });
        var random = new Random(seed);
        _clients.AddRange(Enumerable.Range(0, 3).Select(_ => new Client(Database.OpenSession())));
        for (int step = 0; step < Steps(2500) || (_outcomes.Count < 5 && step < 2500); step++)
        {
            var client = random.Pick(_clients);
            var visible = VisibleTo(client);
            var id = visible.Count == 0 ? default : random.Pick([.. visible.Keys.Order()]);
            string name = $"{random.Next(10)}";
            Action act = random.Next(id.IsEmpty ? 8 : 20) switch
            {
                0 or 1 => () => client.Levels.Push(
                    new Level(client.Session.BeginTransaction(), new(client.Changes), [.. client.ImplicitLocks], [.. client.Keys])),
                2 or 3 => () => End(client, commits: true),
                4 => () => End(client, commits: false),
                5 => () => Store(client, new Copy(new Artist { Name = name }, null), name),
                6 or 7 => () => Unlock(client),
                < 12 => () => Read(client, id),
                < 17 when client.Copies.Count > 0 => () => Store(client, client.Copies.Pop(), name),
                < 18 => () => Delete(client, id),
                _ => () => Lock(client, id, random.Pick(Enum.GetValues<LockMode>())),
            };
            act();

            var artists = client.Session.All<Artist>();
            Assert.That((artists.Count(), artists.ByName.Contains(name)),
                Is.EqualTo((VisibleTo(client).Count, VisibleTo(client).Values.Any(row => row.Name == name))), $"step {step}");
        }

        Assert.That(
            _outcomes, Is.EquivalentTo(
                (Type?[])[null, typeof(LockException), typeof(ConflictException), typeof(UniqueViolationException),
                    typeof(ObjectDeletedException)]));
    }

    private static void Unlock(Client client)
    {
        if (client.Locks.TryDequeue(out var held))
        {
            held.Handle.Dispose();
        }
    }

    private Dictionary<ObjId, Row> VisibleTo(Client client) => _committed.Where(row => !client.Changes.ContainsKey(row.Key))
        .Concat(client.Changes.Where(change => change.Value is not null)
            .Select(change => KeyValuePair.Create(change.Key, change.Value!)))
        .ToDictionary();

    private IEnumerable<LockMode> OthersLocks(Client client, ObjId id) => _clients.Where(other => other != client)
        .SelectMany(other => other.ImplicitLocks.Concat(other.Locks.Select(held => (held.Id, held.Mode))))
        .Where(claim => claim.Id == id)
        .Select(claim => claim.Mode);

    private bool IsDenied(Client client, ObjId id, LockMode mode) =>
        OthersLocks(client, id).Any(held => !LockTests.AreCompatible(held, mode));

    private bool Expect(Type? failure, Action call)
    {
        _outcomes.Add(failure);
        Assert.That(call, failure is null ? Throws.Nothing : Throws.TypeOf(failure));
        return failure is null;
    }

    private void Read(Client client, ObjId id)
    {
        Artist? artist = null;
        if (Expect(OthersLocks(client, id).Contains(LockMode.Exclusive) ? typeof(LockException) : null,
            () => artist = client.Session.All<Artist>().AsUntracked().Get(id)))
        {
            Assert.That(new Row(artist!.Name, artist.Fans), Is.EqualTo(VisibleTo(client)[id]));
            client.Copies.Push(new Copy(artist, VisibleTo(client)[id]));
        }
    }

    private void Store(Client client, Copy copy, string name)
    {
        var (artist, visible) = (copy.Instance, VisibleTo(client));
        (artist.Name, artist.Fans) = (name, ++_writes);
        bool takesKey = copy.ReadAs?.Name != name;
        var failure = copy.ReadAs is not null && IsDenied(client, artist.ObjId, LockMode.WriteVsWrite) ? typeof(LockException)
            : copy.ReadAs is not null && !visible.ContainsKey(artist.ObjId) ? typeof(ObjectDeletedException)
            : copy.ReadAs is not null && visible[artist.ObjId] != copy.ReadAs ? typeof(ConflictException)
            : takesKey && (visible.Values.Any(row => row.Name == name)
                || _clients.Exists(other => other != client && other.Keys.Contains(name))) ? typeof(UniqueViolationException)
            : null;
        if (Expect(failure, () => client.Session.Store(artist)))
        {
            client.Keys.AddRange(takesKey ? [name] : []);
            client.ImplicitLocks.AddRange(copy.ReadAs is null ? [] : [(artist.ObjId, LockMode.WriteVsWrite)]);
            Change(client, artist.ObjId, new Row(name, artist.Fans));
        }
    }

    private void Delete(Client client, ObjId id)
    {
        if (Expect(IsDenied(client, id, LockMode.DeleteVsWrite) ? typeof(LockException) : null, () => client.Session.Delete(id)))
        {
            client.ImplicitLocks.Add((id, LockMode.DeleteVsWrite));
            Change(client, id, null);
        }
    }

    private void Lock(Client client, ObjId id, LockMode mode)
    {
        if (client.Copies.FirstOrDefault(copy => copy.Instance.ObjId == id) is { } copy)
        {
            var held = client.Session.TryLock(copy.Instance, mode);
            Assert.That(held is null, Is.EqualTo(IsDenied(client, id, mode)));
            if (held is not null)
            {
                // The lock has brought the copy up to date.
                copy.ReadAs = copy.Instance.Fans == VisibleTo(client)[id].Stamp
                    ? VisibleTo(client)[id]
                    : throw new AssertionException("The copy is stale.");
                client.Locks.Enqueue((id, mode, held));
            }
        }
    }

    private void Change(Client client, ObjId id, Row? row)
    {
        client.Changes[id] = row;
        PublishIfOutermost(client);
    }

    private void End(Client client, bool commits)
    {
        if (client.Levels.TryPop(out var level))
        {
            (commits ? level.Transaction.Commit : (Action)level.Transaction.Rollback)();
            (client.Changes, client.ImplicitLocks, client.Keys) = commits
                ? (client.Changes, client.ImplicitLocks, client.Keys)
                : (level.Changes, level.ImplicitLocks, level.Keys);
            PublishIfOutermost(client);
        }
    }

    private void PublishIfOutermost(Client client)
    {
        if (client.Levels.Count == 0)
        {
            foreach (var (id, row) in client.Changes)
            {
                _ = row is null ? _committed.Remove(id) : (_committed[id] = row) is not null;
            }

            (client.Changes, client.ImplicitLocks, client.Keys) = ([], [], []);
        }
    }

    /// <summary>Every write has a stamp of its own.</summary>
    private sealed record Row(string Name, int Stamp);

    private sealed record Copy(Artist Instance, Row? ReadAs)
    {
        public Row? ReadAs { get; set; } = ReadAs;
    }

    private sealed record Level(
        GloTransaction Transaction, Dictionary<ObjId, Row?> Changes, List<(ObjId Id, LockMode Mode)> ImplicitLocks,
        List<string> Keys);

    private sealed class Client(GloSession session)
    {
        public GloSession Session => session;

        public Stack<Level> Levels { get; } = [];

        public Stack<Copy> Copies { get; } = [];

        public Queue<(ObjId Id, LockMode Mode, GloLock Handle)> Locks { get; } = [];

        public Dictionary<ObjId, Row?> Changes { get; set; } = [];

        public List<(ObjId Id, LockMode Mode)> ImplicitLocks { get; set; } = [];

        public List<string> Keys { get; set; } = [];
    }
}
