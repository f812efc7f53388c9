using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>What sets and dictionaries share: the comparers that can be stored, and filling them.</summary>
internal static class HashedCollections
{
    public static CollectionKind KindOf<T>(IEqualityComparer<T> comparer, RecordWriter writer) =>
        ReferenceEquals(comparer, EqualityComparer<T>.Default) ? CollectionKind.Hashed
        : StringComparer.Ordinal.Equals((object)comparer) ? CollectionKind.HashedOrdinal
        : StringComparer.OrdinalIgnoreCase.Equals((object)comparer) ? CollectionKind.HashedIgnoreCase
        : throw writer.Refused(
            $"its comparer is a {TypeNames.Of(comparer.GetType())}, which cannot be stored. Use the default comparer, "
            + "StringComparer.Ordinal or StringComparer.OrdinalIgnoreCase.");

    public static IEqualityComparer<T>? ComparerOf<T>(CollectionKind kind) => kind switch
    {
        CollectionKind.Hashed => null,
        CollectionKind.HashedOrdinal when StringComparer.Ordinal is IEqualityComparer<T> ordinal => ordinal,
        CollectionKind.HashedIgnoreCase when StringComparer.OrdinalIgnoreCase is IEqualityComparer<T> folding => folding,
        _ => throw WrongKind(),
    };

    /// <summary>Adds the entries now, or later if their hash codes may depend on objects that are still empty.</summary>
    public static void Fill<TKey>(HashedEntries entries, bool keysHoldReferences, ref RecordReader reader)
    {
        entries.Owner = reader.Owner;
        if (!keysHoldReferences)
        {
            entries.Rehash();
        }

        if (HashedEntries.MayChange<TKey>() || entries.HiddenCount > 0)
        {
            reader.References.FillLast(entries);
        }
    }

    /// <summary>The entries to write if the collection hides some, else null.</summary>
    public static TEntry[]? BeginWrite<TKey, TEntry>(HashedEntries<TKey, TEntry> entries, RecordWriter writer)
    {
        if (HashedEntries.MayChange<TKey>())
        {
            writer.References.NoteHashed(entries);
        }

        return entries.WithHidden();
    }

    public static CorruptDataException WrongKind() => new("a record holds a collection of the wrong kind");
}
