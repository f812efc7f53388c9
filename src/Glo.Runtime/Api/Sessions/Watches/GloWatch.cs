namespace Glo;

/// <summary>A watch, which lasts until this is disposed or its session closes.</summary>
public sealed class GloWatch : IDisposable, IAsyncDisposable
{
    private readonly IDisposable _end;

    internal GloWatch(IDisposable end) => _end = end;

    /// <summary>Ends the watch. It does not wait for a callback that is running, so the callback itself may call it.</summary>
    public void Dispose() => _end.Dispose();

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync()
    {
        Dispose();
        return default;
    }
}
