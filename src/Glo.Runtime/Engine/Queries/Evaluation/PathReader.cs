using System.Globalization;
using System.Numerics;
using Glo.Model;

namespace Glo.Engine;

/// <summary>A stored value that a path led to: its type, and bytes that start with it. The default value is null.</summary>
internal readonly record struct Located(StoredType? Type, ReadOnlyMemory<byte> Bytes)
{
    /// <summary>The value within any nullables. Every type that can be null has a first byte of 0 for it.</summary>
    internal Located Unwrapped => Type switch
    {
        null or { Kind: < TypeKind.Nullable and not (TypeKind.String or TypeKind.Bytes) } => this,
        _ when Bytes.IsEmpty || Bytes.Span[0] == 0 => default,
        { Kind: TypeKind.Nullable } => new Located(Type.Element, Bytes[1..]).Unwrapped,
        _ => this,
    };

    /// <summary>Not public, or the record's ToString would box it, of which the NativeAOT compiler complains.</summary>
    internal ByteReader Reader => new(Bytes.Span);
}

/// <summary>Follows paths through one stored record after another, without building any object.</summary>
internal sealed class PathReader(RelatedData related)
{
    private static readonly StoredType Reference = new(TypeKind.Ref), Rank = new(TypeKind.Int64);
    private static readonly StoredType ListOfReferences = new(TypeKind.List) { Element = Reference };

    private readonly List<Located> _elements = [];
    private readonly ByteWriter _self = new(16);
    private ObjId _id;
    private ReadOnlyMemory<byte> _members;

    public RelatedData Related => related;

    public void MoveTo(in StoredRecord record) => (_id, _members) = (record.Id, record.Members);

    public void SetElement(int scope, Located element)
    {
        _elements.Truncate(scope - 1);
        _elements.Add(element);
    }

    /// <summary>The value at the end of a path, unwrapped and not yet converted.</summary>
    public Located Locate(MemberPath path)
    {
        var value = path.Detours.IsEmpty ? Follow(path) : FollowDetours(path);
        bool failsCast = path.IsNarrowed && value.Type is { IsReference: true } && path.Holder is { } subclass
            && !related.Schema.ClassOf(IdIn(value)).IsA(subclass);
        return failsCast ? default : value;
    }

    public ObjId ReadId(MemberPath reference) => Locate(reference) is { Type: not null } value ? IdIn(value) : default;

    /// <summary>Writes the key of a path's value. A value without an order has a key that only tells it from null.</summary>
    public void WriteKey(MemberPath path, bool ignoreCase, ByteWriter key)
    {
        var value = Read(path);
        var reader = value.Reader;
        if (value.Type is { IsOrdered: true })
        {
            ValueKeys.Write(ref reader, value.Type, ignoreCase, key);
        }
        else
        {
            key.WriteByte(value.Type is null ? ValueKeys.Null : byte.MaxValue);
        }
    }

    /// <summary>The value that a path stands for.</summary>
    public Located Read(MemberPath path)
    {
        var value = Locate(path);
        if (path.IsPlain || (value.Type is null && path.Type.Kind != TypeKind.ObjId))
        {
            return value;
        }

        object? plain = value.Type is null ? default(ObjId)
            : path.IsLength ? (BigInteger)LengthOf(value)
            : ToLiteral(value).ToObject();
        var converted = Literal.Of(path.IsConverted ? Convert(plain, path.Type.Kind) : plain)!;
        return new Located(converted.Type, converted.Bytes);
    }

    public static Literal ToLiteral(Located value)
    {
        if (value.Type is null)
        {
            return Literal.Null;
        }

        var reader = value.Reader;
        Values.Skip(ref reader, value.Type, depth: 0);
        return new Literal(value.Type, reader.Since(0).ToArray());
    }

    /// <summary>Converts as C# does. A <see cref="BigInteger"/> would cut off where a primitive integer rounds.</summary>
    private static object? Convert(object? value, TypeKind kind) => (value, kind) switch
    {
        (BigInteger integer, TypeKind.Float) =>
            float.Parse(integer.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
        (BigInteger integer, TypeKind.Double) when integer >= long.MinValue && integer <= long.MaxValue => (double)(long)integer,
        (BigInteger integer, TypeKind.Double) =>
            double.Parse(integer.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
        (BigInteger integer, TypeKind.Decimal) => decimal.CreateSaturating(integer),
        (decimal number, TypeKind.Float) => (float)number,
        (decimal number, TypeKind.Double) => (double)number,
        _ => value,
    };

    private static long LengthOf(Located value)
    {
        var reader = value.Reader;
        return value.Type!.Kind switch
        {
            TypeKind.String => reader.ReadText()!.Length,
            TypeKind.Bytes or TypeKind.Blob => (long)reader.ReadUnsigned() - 1,
            _ => CollectionHeader.Read(ref reader).Count,
        };
    }

    private static ObjId IdIn(Located reference)
    {
        var reader = reference.Reader;
        return reader.ReadReference();
    }

    /// <summary>Gives the computed value or null, or returns false if the holder's stored member is to be read.</summary>
    private static bool TryTake(Detour detour, Located holder, StoredType type, out Located value)
    {
        value = default;
        if (holder.Type!.IsReference && detour.StoredIn.Contains(IdIn(holder).ClassId))
        {
            return false;
        }

        if (detour.Computed.Count > 0 && detour.Computed.TryGetValue(ToLiteral(holder).Bytes, out byte[]? computed))
        {
            value = computed.Length == 0 ? default : new Located(type, computed).Unwrapped;
            return true;
        }

        return holder.Type.IsReference;
    }

    private static Located Within(ReadOnlyMemory<byte> members, MemberSchema member) =>
        new Located(member.Type, members[Values.At(members.Span, member).Position..]).Unwrapped;

    private Located Follow(MemberPath path)
    {
        var members = path.Members.AsSpan();
        bool startsInRecord = path.Scope == 0 && !members.IsEmpty;
        var value = startsInRecord ? MemberOf(_id, _members, members[0]) : StartOf(path);
        foreach (var member in members[(startsInRecord ? 1 : 0)..])
        {
            value = Step(value, member);
        }

        return value;
    }

    private Located FollowDetours(MemberPath path)
    {
        var value = StartOf(path);
        int next = 0;
        for (int step = 0; step <= path.Members.Length && value.Type is not null; step++)
        {
            var member = step < path.Members.Length ? path.Members[step] : null;
            var detour = next < path.Detours.Length && path.Detours[next].Step == step ? path.Detours[next++] : null;
            if (detour is not null && TryTake(detour, value, member?.Type ?? Rank, out var instead))
            {
                value = instead;
            }
            else if (member is not null)
            {
                value = step == 0 && path.Scope == 0 ? MemberOf(_id, _members, member) : Step(value, member);
            }
        }

        return value;
    }

    private Located StartOf(MemberPath path) => path.Scope > 0 ? _elements[path.Scope - 1].Unwrapped : Self();

    private Located Step(Located holder, MemberSchema member) =>
        holder.Type is null ? default
        : holder.Type.IsReference ? MemberOf(IdIn(holder), member)
        : Within(holder.Bytes[1..], member);

    private Located Self()
    {
        _self.Clear();
        _self.WriteReference(_id);
        return new Located(Reference, _self.From(0));
    }

    private Located MemberOf(ObjId id, MemberSchema member) =>
        related.RecordOf(id) is { Exists: true } record ? MemberOf(id, record.Members, member) : default;

    private Located MemberOf(ObjId id, ReadOnlyMemory<byte> members, MemberSchema member)
    {
        var value = related.Schema.ClassOf(id).IsA(member.DeclaringType) ? Within(members, member) : default;
        return value.Type is { IsLazyCollection: true }
            ? new Located(ListOfReferences, related.EntriesOf(member, id)).Unwrapped
            : value;
    }
}
