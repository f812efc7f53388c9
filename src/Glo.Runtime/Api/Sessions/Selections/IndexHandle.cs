using System.ComponentModel;
using Glo.Api;
using Glo.Model;

namespace Glo.Infrastructure;

/// <summary>What a generated <c>By…</c> property knows of its index.</summary>
/// <typeparam name="TKey">The index's key.</typeparam>
/// <param name="className">The stored name of the class that declares the index.</param>
/// <param name="indexName">The index's name.</param>
/// <param name="codec">Writes a key as its members would be written.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class IndexHandle<TKey>(string className, string indexName, ValueCodec<TKey> codec)
{
    /// <summary>The last set's query, and the same through this index. Most programs ask the same one again.</summary>
    private Tuple<Query, Query>? _last;

    /// <summary>The index, for the objects of a set.</summary>
    public ObjIndex<T, TKey> On<T>(AllSet<T> set)
        where T : class => new(SourceOf(set), codec);

    /// <summary>The unique index, for the objects of a set.</summary>
    public UniqueIndex<T, TKey> UniqueOn<T>(AllSet<T> set)
        where T : class
    {
        if (set.LastIndex is not UniqueIndex<T, TKey> index || !ReferenceEquals(index.Source.Query, QueryOf(set)))
        {
            set.LastIndex = index = new(SourceOf(set), codec);
        }

        return index;
    }

    private SelectionSource SourceOf<T>(AllSet<T> set)
        where T : class => set.Source with { Query = QueryOf(set) };

    private Query QueryOf<T>(AllSet<T> set)
        where T : class
    {
        var (source, last) = (set.Source, _last);
        if (!ReferenceEquals(last?.Item1, source.Query))
        {
            var declaring = (ClassSchema)source.Session.Database.Classes.Schema.Types[className];
            _last = last = Tuple.Create(source.Query, source.Query with
            {
                Index = declaring.FindIndex(indexName) ?? throw IndexSchema.Dropped($"{className}.{indexName}"),
            });
        }

        return last.Item2;
    }
}
