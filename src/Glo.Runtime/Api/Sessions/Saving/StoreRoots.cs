using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>The objects that a store starts from. A single one needs no list.</summary>
internal readonly struct StoreRoots
{
    private readonly object? _one;
    private readonly List<object>? _several;

    private StoreRoots(object? one, List<object>? several) => (_one, _several) = (one, several);

    /// <summary>Instances that are to lose their ids first, and so be inserted as new objects.</summary>
    public List<IPersistent>? Renewed { get; init; }

    public int Count => _several?.Count ?? 1;

    public object this[int index] => _several is null ? _one! : _several[index];

    public static StoreRoots One(object obj) => new(obj, null);

    public static StoreRoots Several(List<object> objects) => new(null, objects);

    public List<object> ToList() => _several ?? [_one!];
}
