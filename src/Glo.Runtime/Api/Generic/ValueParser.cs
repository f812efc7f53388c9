using System.Text.Json;
using Glo.Model;

namespace Glo.Api;

/// <summary>
/// Turns what <see cref="ValuePrinter"/> wrote into stored values. A subclass may take what people write instead.
/// </summary>
internal abstract class ValueParser
{
    /// <summary>Each level of embedded values may take several of JSON.</summary>
    public static JsonDocumentOptions JsonOptions { get; } = new()
    {
        MaxDepth = 8 * Limits.EmbeddedDepth,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    /// <summary>Whether an embedded member may be null although it is not declared so.</summary>
    protected virtual bool KeepsAnyNull => false;

    /// <exception cref="ValueException">It is no JSON.</exception>
    public static JsonDocument ParseJson(string text)
    {
        try
        {
            return JsonDocument.Parse(text, JsonOptions);
        }
        catch (Exception exception) when (exception is JsonException or ArgumentException)
        {
            throw new ValueException(
                $"{ValueException.Quote(text)} is no JSON. "
                + $"Write a list as [1, 2] or [\"a\", \"b\"], and members as {{\"Name\": 1}}.");
        }
    }

    /// <exception cref="ValueException">The cell is no value of the type.</exception>
    public void Write(Cell cell, StoredType type, ByteWriter writer)
    {
        for (int depth = 0; type.Kind == TypeKind.Nullable && (cell.Text is not null || depth < cell.NullDepth); depth++)
        {
            writer.WriteByte(1);
            type = type.Element!;
        }

        if (cell.Text is null)
        {
            WriteNull(type, writer);
        }
        else if (Values.IsContainer(type))
        {
            using var json = ParseJson(cell.Text);
            Write(json.RootElement, type, writer);
        }
        else
        {
            WriteSimple(cell.Text, type, writer, isSpelling: true);
        }
    }

    /// <exception cref="ValueException">The JSON is no value of the type.</exception>
    public void Write(JsonElement json, StoredType type, ByteWriter writer, int depth = 0)
    {
        if (depth > Limits.EmbeddedDepth)
        {
            throw new ValueException($"Embedded values may nest at most {Limits.EmbeddedDepth} deep.");
        }

        switch (json.ValueKind, type.Kind)
        {
            case (JsonValueKind.Null, _):
                WriteNull(type, writer);
                break;
            case (_, TypeKind.Nullable):
                writer.WriteByte(1);
                Write(Property(json, "$value") ?? json, type.Element!, writer, depth);
                break;
            case (JsonValueKind.Object, TypeKind.Embedded):
                writer.WriteByte(1);
                WriteMembers(json, type.Named!, writer, depth + 1);
                break;
            case (JsonValueKind.Array or JsonValueKind.Object, >= TypeKind.List and <= TypeKind.Grid):
                WriteCollection(json, type, writer, depth);
                break;
            case (not (JsonValueKind.Array or JsonValueKind.Object), _) when !Values.IsContainer(type):
                WriteSimple(Escapes.TextOf(json), type, writer, isSpelling: json.ValueKind == JsonValueKind.String);
                break;
            default:
                throw WrongShape(json, type);
        }
    }

    /// <summary>The entries of a lazy collection, or null for a null one.</summary>
    public ObjId[]? EntriesOf(JsonElement json, StoredType type) => json.ValueKind switch
    {
        JsonValueKind.Null => null,
        JsonValueKind.Array => [.. json.EnumerateArray().Select(entry => CheckedTarget(Escapes.TextOf(entry), type))],
        _ => throw WrongShape(json, type),
    };

    /// <inheritdoc cref="EntriesOf(JsonElement, StoredType)"/>
    public ObjId[]? EntriesOf(Cell cell, StoredType type)
    {
        using var json = ParseJson(cell.Text ?? "null");
        return EntriesOf(json.RootElement, type);
    }

    protected abstract BlobRef BlobOf(string text);

    protected virtual ObjId TargetOf(string text, StoredType type) =>
        ObjId.TryParse(text, out var id) ? id : throw ValueException.Unfit(text, type, "Write an object's id, such as 3.17.");

    /// <summary>A scalar in the form that <see cref="ScalarText"/> reads.</summary>
    /// <param name="text">What was written.</param>
    /// <param name="type">What it should be.</param>
    /// <param name="isSpelling">False for a number or truth value of JSON, which has only one meaning.</param>
    protected virtual string Normalized(string text, StoredType type, bool isSpelling) => text;

    protected virtual MemberSchema MemberOf(TypeSchema type, string name) =>
        type.FindMember(name) ?? throw new ValueException($"{type} has no member {ValueException.Quote(name)}.");

    protected virtual void WriteAbsent(MemberSchema member, ByteWriter writer) =>
        throw new ValueException($"{member} is missing.");

    private static JsonElement? Property(JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var value) ? value : null;

    private static ValueException WrongShape(JsonElement json, StoredType type) => ValueException.Unfit(
        json.GetRawText(), type,
        type.Kind == TypeKind.Embedded ? "Write its members in braces."
        : type.Kind == TypeKind.Map ? "Write a list of [key, value] pairs."
        : Values.IsContainer(type) || type.IsLazyCollection ? "Write a list in square brackets."
        : "Write a single value.");

    private static void WriteNull(StoredType type, ByteWriter writer)
    {
        if (!Values.MayBeNull(type))
        {
            throw new ValueException($"A {type} cannot be null or empty. Give a value.");
        }

        writer.WriteByte(0);
    }

    private static void WriteLengths(JsonElement json, StoredType type, int count, ByteWriter writer)
    {
        long[] lengths = Property(json, "$lengths") is { ValueKind: JsonValueKind.Array } given
            ? [.. given.EnumerateArray()
                .Select(length => length.ValueKind == JsonValueKind.Number && length.TryGetInt32(out int number) ? number : -1L)]
            : [];
        if (lengths.Length != type.Rank || lengths.Min() < 0
            || lengths.Aggregate(1.0, (cells, length) => cells * length) != count)
        {
            throw new ValueException(
                $"A {type} needs $lengths with {type.Rank} numbers whose product is the number of its $items.");
        }

        Array.ForEach(lengths, length => writer.WriteUnsigned((ulong)length));
    }

    private ObjId CheckedTarget(string text, StoredType type)
    {
        var id = TargetOf(text, type);
        return RecordRules.CanHold(type, id) ? id : throw new ValueException($"{id} is no {type.Named}.");
    }

    private void WriteSimple(string text, StoredType type, ByteWriter writer, bool isSpelling)
    {
        if (type.IsReference)
        {
            writer.WriteReference(CheckedTarget(text, type));
        }
        else if (type.Kind == TypeKind.Blob)
        {
            writer.WriteBlobRef(BlobOf(text));
        }
        else
        {
            ScalarText.Write(writer, type, Normalized(text, type, isSpelling));
        }
    }

    private void WriteMembers(JsonElement json, TypeSchema type, ByteWriter writer, int depth)
    {
        var given = new JsonElement?[type.Members.Length];
        foreach (var property in json.EnumerateObject())
        {
            var member = MemberOf(type, Escapes.NameOf(property));
            given[member.Position] = given[member.Position] is null
                ? property.Value
                : throw new ValueException($"{member} comes twice.");
        }

        foreach (var member in type.Members)
        {
            bool mayBeNull = member.AdmitsNull || member.Type.Kind == TypeKind.Lazy || KeepsAnyNull;
            switch (given[member.Position])
            {
                case null:
                    WriteAbsent(member, writer);
                    break;
                case { ValueKind: JsonValueKind.Null } when !mayBeNull:
                    throw new ValueException($"{member} cannot be null.");
                case { } value:
                    Write(value, member.Type, writer, depth);
                    break;
            }
        }
    }

    private void WriteCollection(JsonElement json, StoredType type, ByteWriter writer, int depth)
    {
        var items = Property(json, "$items") ?? json;
        var header = Property(json, "$kind") is { } kind
            ? CollectionKinds.Parse(Escapes.TextOf(kind))
            : new(CollectionKinds.UsualFor(type), 0);
        if (items.ValueKind == JsonValueKind.Object && type.Key is { } key && !Values.IsContainer(key.NonNullable))
        {
            (header with { Count = items.GetPropertyCount() }).Write(writer);
            foreach (var property in items.EnumerateObject())
            {
                Write(new Cell(Escapes.NameOf(property)), key, writer);
                Write(property.Value, type.Element!, writer, depth);
            }

            return;
        }

        int count = items.ValueKind == JsonValueKind.Array ? items.GetArrayLength() : throw WrongShape(json, type);
        (header with { Count = count }).Write(writer);
        if (type.Kind == TypeKind.Grid)
        {
            WriteLengths(json, type, count, writer);
        }

        foreach (var item in items.EnumerateArray())
        {
            if (type.Key is not null)
            {
                bool isPair = item.ValueKind == JsonValueKind.Array && item.GetArrayLength() == 2;
                var itemKey = isPair ? item[0] : throw WrongShape(json, type);
                Write(itemKey, type.Key, writer, depth);
            }

            Write(type.Key is null ? item : item[1], type.Element!, writer, depth);
        }
    }
}
