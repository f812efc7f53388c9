using System.Collections.Immutable;

namespace Glo.Common;

/// <summary>A set that is seldom changed and often read, from any thread.</summary>
internal sealed class Observers<T>
{
    private ImmutableArray<T> _all = [];

    public ImmutableArray<T> All => _all;

    /// <summary>Adds an observer until the result is disposed.</summary>
    public IDisposable Add(T observer)
    {
        ImmutableInterlocked.Update(ref _all, all => all.Add(observer));
        return new Cleanup(() => ImmutableInterlocked.Update(ref _all, all => all.Remove(observer)));
    }
}
