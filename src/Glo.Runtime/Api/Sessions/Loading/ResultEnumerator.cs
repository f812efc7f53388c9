using System.Collections;

namespace Glo.Api;

/// <summary>Serves <c>foreach</c> and <c>await foreach</c> alike, from results that come in batches.</summary>
internal abstract class ResultEnumerator<T>(CancellationToken token) : IEnumerator<T>, IAsyncEnumerator<T>
{
    public T Current { get; protected set; } = default!;

    object? IEnumerator.Current => Current;

    public bool MoveNext() => TryAdvance() || Call.Result(FetchAsync(Call.Blocking));

    public ValueTask<bool> MoveNextAsync() => TryAdvance() ? new(true) : FetchAsync(Call.Async(token));

    public void Reset() => throw new NotSupportedException("Enumerate the query again instead.");

    public ValueTask DisposeAsync()
    {
        Dispose();
        return default;
    }

    public abstract void Dispose();

    /// <summary>Moves within the batch at hand.</summary>
    public abstract bool TryAdvance();

    /// <summary>Reads the next batch, and moves to its first result.</summary>
    public abstract ValueTask<bool> FetchAsync(Call call);
}
