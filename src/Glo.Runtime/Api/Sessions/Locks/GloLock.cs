namespace Glo;

/// <summary>
/// A lock that a session holds until this is disposed or the session closes. A transaction's end does not free it.
/// </summary>
public sealed class GloLock : IDisposable, IAsyncDisposable
{
    private readonly AsyncCleanup _handle;

    internal GloLock(AsyncCleanup handle, LockMode mode) => (_handle, Mode) = (handle, mode);

    /// <summary>The lock's mode.</summary>
    public LockMode Mode { get; }

    /// <summary>
    /// Frees exactly the objects that this lock covers. Other locks on them stay. Any thread may call this, also twice.
    /// </summary>
    public void Dispose() => _handle.Dispose();

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => _handle.DisposeAsync();
}
