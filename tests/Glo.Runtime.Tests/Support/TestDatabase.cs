namespace Glo.Tests;

/// <summary>An open database. Where it can be opened several times, the first session has an instance to itself.</summary>
internal sealed class TestDatabase(Backend backend, GloOptions options) : IDisposable
{
    private readonly List<GloDatabase> _instances = [backend.Open(TestObjCreator.Instance, options)];
    private int _sessions;

    public GloSession OpenSession(string? name = null)
    {
        lock (_instances)
        {
            int place = _sessions++ == 0 || backend.Instances == 1 ? 0 : 1 + ((_sessions - 2) % (backend.Instances - 1));
            _instances.AddRange(place < _instances.Count ? [] : [backend.Open(TestObjCreator.Instance, options)]);
            return _instances[place].OpenSession(name ?? $"#{_sessions}");
        }
    }

    /// <summary>A session that shares the first one's instance, and so its clock.</summary>
    public GloSession OpenNeighbour() => _instances[0].OpenSession();

    public IReadOnlyList<LockInfo> GetLocks() => _instances[^1].GetLocks();

    public void Check() => backend.CheckHere(_instances[0]);

    /// <summary>Returns a call that has started, once it is one of so many that wait for a lock.</summary>
    public T Waiting<T>(T call, int waiters = 1)
    {
        Eventually.Holds(() => backend.Waiters(_instances[0]) == waiters);
        return call;
    }

    public void Dispose() => _instances.ForEach(instance => instance.Dispose());
}
