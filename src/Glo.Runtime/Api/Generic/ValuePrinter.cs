using System.Globalization;
using System.Text;
using Glo.Model;

namespace Glo.Api;

/// <summary>A member as a table shows it: text, with JSON for a value that holds others.</summary>
/// <param name="Text">Null for null.</param>
/// <param name="NullDepth">
/// For a null, how many nullables around it have a value. Only a converter can make that more than 0.
/// </param>
internal readonly record struct Cell(string? Text, int NullDepth = 0);

/// <summary>Turns stored values into text and JSON by their schema alone. <see cref="ValueParser"/> turns them back.</summary>
/// <param name="nameBlob">What stands for a blob.</param>
/// <param name="isExact">Whether a collection says what it was in the program, where that is not the usual kind.</param>
internal sealed class ValuePrinter(Func<BlobRef, string> nameBlob, bool isExact)
{
    public static string NameOf(BlobRef blob) => string.Create(CultureInfo.InvariantCulture, $"{blob.Id}:{blob.Length}");

    public static string ToJson(IEnumerable<ObjId> entries) => $"[{string.Join(',', entries.Select(id => $"\"{id}\""))}]";

    public Cell ToCell(ref ByteReader value, StoredType type)
    {
        int depth = 0;
        while (!TakeNull(ref value, type))
        {
            if (type.Kind != TypeKind.Nullable)
            {
                return new Cell(
                    Values.IsContainer(type) ? AppendJson(ref value, type, new()).ToString() : TextOf(ref value, type));
            }

            value.ReadFlag();
            type = type.Element!;
            depth++;
        }

        return new Cell(null, depth);
    }

    public StringBuilder AppendJson(ref ByteReader value, StoredType type, StringBuilder json, int depth = 0)
    {
        if (TakeNull(ref value, type))
        {
            return json.Append("null");
        }

        if (!Values.IsContainer(type))
        {
            string text = TextOf(ref value, type);
            bool isBare = type.Kind == TypeKind.Bool
                || (type is { IsNumber: true, Kind: not TypeKind.Char } && char.IsAsciiDigit(text.TrimStart('-')[0]));
            return isBare ? json.Append(text) : json.AppendJson(text);
        }

        var start = value;
        var header = Values.Open(ref value, type, depth);
        return type.Kind switch
        {
            TypeKind.Nullable when isExact && IsNullWithin(value, type.Element!) =>
                AppendJson(ref value, type.Element!, json.Append("{\"$value\":"), depth).Append('}'),
            TypeKind.Nullable => AppendJson(ref value, type.Element!, json, depth),
            TypeKind.Embedded => AppendMembers(ref value, type.Named!, json, depth + 1),
            TypeKind.Grid => AppendItems(ref value, type, header, AppendLengths(start, type, json), depth).Append('}'),
            _ when isExact && header.Kind != CollectionKinds.UsualFor(type) =>
                AppendItems(ref value, type, header, AppendKind(header, json), depth).Append('}'),
            _ => AppendItems(ref value, type, header, json, depth),
        };
    }

    private static bool TakeNull(ref ByteReader value, StoredType type) =>
        Values.IsNull(value.Rest, type) && value.ReadByte() == 0;

    private static bool IsNullWithin(ByteReader value, StoredType type) =>
        Values.IsNull(value.Rest, type)
            || (type.Kind == TypeKind.Nullable && value.ReadFlag() && IsNullWithin(value, type.Element!));

    private static StringBuilder AppendKind(CollectionHeader header, StringBuilder json) =>
        json.Append("{\"$kind\":").AppendJson(CollectionKinds.NameOf(header)).Append(",\"$items\":");

    private static StringBuilder AppendLengths(ByteReader grid, StoredType type, StringBuilder json)
    {
        CollectionHeader.Read(ref grid);
        json.Append("{\"$lengths\":[");
        for (int dimension = 0; dimension < type.Rank; dimension++)
        {
            json.Append(dimension == 0 ? "" : ",").Append(grid.ReadUnsigned());
        }

        return json.Append("],\"$items\":");
    }

    private string TextOf(ref ByteReader value, StoredType type) =>
        type.Kind == TypeKind.Blob ? nameBlob(value.ReadBlobRef()!.Value) : ScalarText.Read(ref value, type);

    private StringBuilder AppendMembers(ref ByteReader value, TypeSchema type, StringBuilder json, int depth)
    {
        json.Append('{');
        foreach (var member in type.Members)
        {
            json.Append(member.Position == 0 ? "" : ",").AppendJson(member.Name).Append(':');
            AppendJson(ref value, member.Type, json, depth);
        }

        return json.Append('}');
    }

    /// <summary>A dictionary's items are pairs.</summary>
    private StringBuilder AppendItems(
        ref ByteReader value, StoredType type, CollectionHeader header, StringBuilder json, int depth)
    {
        json.Append('[');
        for (int i = 0; i < header.Count; i++)
        {
            json.Append(i == 0 ? "" : ",");
            if (type.Key is not null)
            {
                AppendJson(ref value, type.Key, json.Append('['), depth).Append(',');
            }

            AppendJson(ref value, type.Element!, json, depth).Append(type.Key is null ? "" : "]");
        }

        return json.Append(']');
    }
}
