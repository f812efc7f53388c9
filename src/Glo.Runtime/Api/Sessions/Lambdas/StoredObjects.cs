using Glo.Model;

namespace Glo.Api;

/// <summary>
/// The objects on which a translation runs the program's own code, such as an overridden getter. Translating cannot wait, so it
/// notes the classes that it misses, and is repeated once those are loaded.
/// </summary>
internal sealed class StoredObjects(SessionReads reads) : IDisposable
{
    private Dictionary<ClassSchema, List<object>?>? _byClass;

    public SessionReads Reads => reads;

    public SharedDatabase Database => reads.Database;

    public bool WereNeeded => _byClass is not null;

    /// <summary>The state that the objects were loaded from, if any were. The query has to run on the same.</summary>
    public FixedView? View { get; private set; }

    /// <summary>Untracked copies of the objects of exactly this class, or none until they are loaded.</summary>
    public List<object> Of(ClassSchema type)
    {
        _byClass ??= [];
        _byClass.TryAdd(type, null);
        return _byClass[type] ?? [];
    }

    /// <summary>Runs a translation until it asks for no class that is not loaded.</summary>
    public ValueTask<T> SupplyAsync<TSource, T>(TSource source, Func<TSource, StoredObjects, T> translate, Call call)
    {
        var translated = translate(source, this);
        return WereNeeded ? LoadAndRepeatAsync(translated, source, translate, call) : new(translated);
    }

    /// <summary>Hands the view to an enumeration, which does not need the objects any more.</summary>
    public FixedView? TakeView()
    {
        var view = View;
        (View, _byClass) = (null, null);
        return view;
    }

    public void Dispose() => TakeView()?.Dispose();

    private async ValueTask<T> LoadAndRepeatAsync<TSource, T>(
        T translated, TSource source, Func<TSource, StoredObjects, T> translate, Call call)
    {
        while (_byClass?.Keys.Where(type => _byClass[type] is null).ToList() is [_, ..] missing)
        {
            View ??= reads.OpenFixed(call);
            foreach (var type in missing)
            {
                var binding = Database.Classes.Of(type);
                var objects = await reads.ListAsync<object>(binding.All, isTracked: false, View, call).ConfigureAwait(false);
                _byClass[type] = objects.FindAll(obj => obj.GetType() == binding.Mapping.Type);
            }

            translated = translate(source, this);
        }

        return translated;
    }
}
