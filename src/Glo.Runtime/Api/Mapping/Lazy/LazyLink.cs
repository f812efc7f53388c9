namespace Glo.Api;

/// <summary>An <see cref="OnDemand{T}"/> of any class.</summary>
internal interface ILazyReference
{
    object? Content { get; }
}

/// <summary>A lazy reference that was read from the database. It keeps its target alive, and so any edits to it.</summary>
internal sealed class LazyLink(ObjId id, ILazyLoader loader)
{
    public ObjId Id { get; } = id;

    public ILazyLoader Loader { get; set; } = loader;

    public object? Target { get; set; }

    public static ObjectDeletedException Gone(ObjId id) => new(
        $"Cannot load object {id}: it was deleted after the object that refers to it was read. Refresh that object.", id);

    public async ValueTask<object> LoadAsync(Call call) =>
        Target ??= await Loader.LoadAsync(Id, call).ConfigureAwait(false) ?? throw Gone(Id);
}
