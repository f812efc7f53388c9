using System.Runtime.InteropServices;
using Glo.Api;
using Glo.Model;

namespace Glo.Cli;

/// <summary>Finds the object that a cell names by id or unique key, among stored objects and the file's own rows.</summary>
internal sealed class TargetFinder(GenericReader database)
{
    private readonly Dictionary<IndexSchema, Dictionary<byte[], ObjId?>> _byKey = [];
    private readonly Dictionary<ObjId, bool?> _exists = [];
    private readonly HashSet<ObjId> _new = [];

    /// <summary>Whether a row refers to another of the file.</summary>
    public bool HasFoundNew { get; private set; }

    /// <summary>Makes a row of the file known by one of its keys.</summary>
    public void AddNew(IndexSchema index, ReadOnlyMemory<byte> value, ObjId id)
    {
        _new.Add(id);
        Known(index).TryAdd(KeyOf(index, value), id);
    }

    /// <exception cref="ValueException">There is no such object, or the text could mean two.</exception>
    public ObjId Find(LenientParser parser, string text, ClassSchema target)
    {
        IndexSchema[] keys = parser.Column.Key is { } named ? [named] : [.. ColumnBinder.KeysOf(target)];
        var byId = parser.Column.Key is null && ObjId.TryParse(text, out var id) && Exists(id) ? id : default;
        var hits = keys.Select(key => FindByKey(parser, text, key, mustFit: parser.Column.Key is not null)).Prepend(byId);
        List<ObjId> found = [.. hits.Where(each => database.Schema.FindClass(each.ClassId)?.IsA(target) == true).Distinct()];
        string ways = string.Join(
            " or ", keys.Select(key => key.Name).Prepend(parser.Column.Key is null ? "id" : null).OfType<string>());
        HasFoundNew |= found.Exists(_new.Contains);
        return found is [var only] ? only : throw new ValueException(found.Count == 0
            ? $"No {target} has the {ways} "
                + $"{ValueException.Quote(text)}.{(keys.Length == 0 ? " It has no unique key, so give an id such as 3.17." : "")}"
            : $"{ValueException.Quote(text)} is ambiguous: it is the {ways} of different objects. "
                + $"Name the column {parser.Column.Path[^1].Name}.{keys[0].Name}, or so.");
    }

    private static byte[] KeyOf(IndexSchema index, ReadOnlyMemory<byte> value)
    {
        var key = new ByteWriter();
        IndexKeys.WriteSought(index, value.Span, key);
        return key.Written.ToArray();
    }

    private Dictionary<byte[], ObjId?> Known(IndexSchema index) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_byKey, index, out _) ??= new(KeyComparer.Instance);

    private bool Exists(ObjId id) => CollectionsMarshal.GetValueRefOrAddDefault(_exists, id, out _) ??= database.Load(id).Exists;

    private ObjId FindByKey(LenientParser parser, string text, IndexSchema index, bool mustFit)
    {
        var value = new ByteWriter();
        try
        {
            parser.Write(new Cell(text), index.Parts[0].KeyType, value);
        }
        catch (ValueException) when (!mustFit)
        {
            return default;
        }

        byte[] key = KeyOf(index, value.From(0));
        ref var id = ref CollectionsMarshal.GetValueRefOrAddDefault(Known(index), key, out _);
        return id ??= Call.Result(database.View.FindAsync(index, value.From(0), Call.Blocking)).Id;
    }
}
