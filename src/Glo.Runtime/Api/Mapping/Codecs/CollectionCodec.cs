using System.Runtime.InteropServices;
using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>An array, a list or a set, in a member of that type or of one of its interfaces.</summary>
internal sealed class CollectionCodec<TCollection, T>(ValueCodec<T> element) : ValueCodec<TCollection?>
    where TCollection : class, IEnumerable<T>
{
    internal override ValueCodec Inner => element;

    public override void Write(RecordWriter writer, TCollection? value)
    {
        var type = value?.GetType();
        if (writer.Parts is { } parts && value is not (null or T[] { Length: 0 }) && !IsCollectionExpression(type!))
        {
            parts.Add(value);
        }

        switch (value)
        {
            case null:
                default(CollectionHeader).Write(writer.Bytes);
                break;
            case List<T> list when type == typeof(List<T>):
                WriteAll(writer, CollectionKind.List, CollectionsMarshal.AsSpan(list));
                break;
            case T[] array when type == typeof(T[]):
                WriteAll(writer, CollectionKind.Array, array);
                break;
            case HashSet<T> set when type == typeof(HashSet<T>):
                WriteSet(writer, set);
                break;
            case CursorList<T> list:
                WriteEach(writer, new CollectionHeader(CollectionKind.Cursor, list.Count, list.Modes), list);
                break;
            case not null when IsCollectionExpression(type!):
                WriteAll(writer, CollectionKind.Array, [.. value]);
                break;
            default:
                throw writer.Sliced(type!, typeof(TCollection), $"Use an array, List or HashSet of {TypeNames.Of(typeof(T))}.");
        }
    }

    public override TCollection? Read(ref RecordReader reader)
    {
        var header = CollectionHeader.Read(ref reader.Bytes);
        object? collection = header.Kind switch
        {
            CollectionKind.Null => null,
            CollectionKind.List => ReadList(ref reader, header.Count),
            CollectionKind.Array => ReadArray(ref reader, header.Count),
            CollectionKind.Cursor => ToCursorList(ReadArray(ref reader, header.Count), header.Modes),
            _ => ReadSet(ref reader, header),
        };
        if (collection is null or TCollection)
        {
            return (TCollection?)collection;
        }

        reader.MayBeInexact = true;
        return Adapt((IEnumerable<T>)collection);
    }

    /// <summary>The compiler gives <c>IReadOnlyList&lt;T&gt; x = [a, b]</c> a nameless type that holds nothing else.</summary>
    private static bool IsCollectionExpression(Type type) => type.Name.StartsWith("<>z__ReadOnly", StringComparison.Ordinal);

    /// <summary>Lists, arrays and their interfaces are one type in the schema, so a program may change between them.</summary>
    private static TCollection Adapt(IEnumerable<T> stored) =>
        stored.ToList() as TCollection ?? stored.ToArray() as TCollection ?? ToCursorList(stored, default) as TCollection
        ?? throw HashedCollections.WrongKind();

    private void WriteAll(RecordWriter writer, CollectionKind kind, ReadOnlySpan<T> elements)
    {
        writer.EnsureRoom(elements.Length);
        new CollectionHeader(kind, elements.Length).Write(writer.Bytes);
        foreach (var item in elements)
        {
            element.Write(writer, item);
        }
    }

    private static CursorList<T> ToCursorList(IEnumerable<T> elements, CursorListModes modes)
    {
        var list = new CursorList<T>(modes);
        foreach (var item in elements)
        {
            list.AppendLoaded(item);
        }

        return list;
    }

    private void WriteSet(RecordWriter writer, HashSet<T> set)
    {
        var kind = HashedCollections.KindOf(set.Comparer, writer);
        var elements = (ICollection<T>?)HashedCollections.BeginWrite(new SetEntries<T>(set), writer) ?? set;
        WriteEach(writer, new CollectionHeader(kind, elements.Count), elements);
    }

    private void WriteEach(RecordWriter writer, CollectionHeader header, IEnumerable<T> elements)
    {
        writer.EnsureRoom(header.Count);
        header.Write(writer.Bytes);
        foreach (var item in elements)
        {
            element.Write(writer, item);
        }
    }

    private List<T> ReadList(ref RecordReader reader, int count)
    {
        var list = new List<T>(count);
        for (int i = 0; i < count; i++)
        {
            list.Add(element.Read(ref reader));
        }

        return list;
    }

    private T[] ReadArray(ref RecordReader reader, int count)
    {
        var array = new T[count];
        for (int i = 0; i < array.Length; i++)
        {
            array[i] = element.Read(ref reader);
        }

        return array;
    }

    private HashSet<T> ReadSet(ref RecordReader reader, CollectionHeader header)
    {
        var set = new HashSet<T>(header.Count, HashedCollections.ComparerOf<T>(header.Kind));
        int referencesBefore = reader.ReferenceCount;
        var elements = ReadArray(ref reader, header.Count);
        bool holdsReferences = reader.ReferenceCount != referencesBefore;
        HashedCollections.Fill<T>(new SetEntries<T>(set, elements), holdsReferences, ref reader);
        return set;
    }
}
