using System.Runtime.CompilerServices;
using Glo.Model;

namespace Glo.Protocol;

/// <summary>Makes a path of its message, and refuses one that does not fit the schema.</summary>
internal static class PathReader
{
    private static readonly ConditionalWeakTable<DatabaseSchema, Dictionary<int, MemberSchema>> MembersById = [];

    public static ClassSchema ClassOf(int id, DatabaseSchema schema) =>
        schema.FindClass(id) ?? throw Wire.Invalid($"no class has the id {id}");

    public static MemberPath Read(Rpc.Path message, MemberPath path, DatabaseSchema schema)
    {
        Wire.Require(message.Members.Count <= Limits.LambdaDepth, "a path is too long");
        var members = MembersById.GetValue(schema, schema =>
            schema.Types.Values.SelectMany(type => type.Members).DistinctBy(member => member.Id)
                .ToDictionary(member => member.Id));
        foreach (int id in message.Members)
        {
            // An object may be of a subclass that has the member. An embedded value is always of its member's type.
            path = members.TryGetValue(id, out var member) && path.Holder is { } holder
                && (holder.IsA(member.DeclaringType) || (holder is ClassSchema && member.DeclaringType is ClassSchema))
                ? path.Then(member)
                : throw Wire.Invalid($"{path} has no member with the id {id}");
        }

        path = message.Detours.Aggregate(path, WithDetour);
        if (message.HasNarrowedTo)
        {
            Wire.Require(path.Holder is ClassSchema, "a cast is of no reference");
            path = path.Narrowed(ClassOf(message.NarrowedTo, schema));
        }

        if (message.IsLength)
        {
            path = path.HasLength ? path.ToLength() : throw Wire.Invalid($"{path} has no length");
        }

        return !message.HasConvertedTo ? path
            : Converts(path.Type.NonNullable, StoredType.Of((TypeKind)Wire.Defined(message.ConvertedTo)))
                ? path.ConvertedTo((TypeKind)message.ConvertedTo)
            : throw Wire.Invalid($"{path} cannot be converted");
    }

    private static bool Converts(StoredType from, StoredType to) =>
        to.Kind == TypeKind.ObjId ? from.IsReference || from.Kind == to.Kind : from.IsNumber && to.IsNumber;

    private static MemberPath WithDetour(MemberPath path, Rpc.Detour message)
    {
        bool isRank = message.Step == path.Members.Length;
        if (message.Step <= (path.Detours is [.., var last] ? last.Step : -1) || message.Step > path.Members.Length
            || (isRank && (path.Holder is not ClassSchema || message.StoredIn.Count > 0))
            || message.Holders.Count != message.Values.Count)
        {
            throw Wire.Invalid($"a detour does not fit {path}");
        }

        var detour = new Detour(message.Step, message.StoredIn.ToHashSet());
        var type = isRank ? new StoredType(TypeKind.Int64) : path.Members[message.Step].Type;
        foreach (var (holder, value) in message.Holders.Zip(message.Values))
        {
            detour.Computed[holder.ToByteArray()] = value.IsEmpty || ConstantReader.IsValueOf(type, value.Span)
                ? value.ToByteArray()
                : throw Wire.Invalid($"a computed value does not fit {path}");
        }

        return path.With(detour);
    }
}
