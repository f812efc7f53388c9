using System.Globalization;
using System.Text;

namespace Glo.Model;

/// <summary>What an object gets for a member that was added after it was stored.</summary>
internal static class DefaultValues
{
    /// <summary>The constant initializer, else null if the member admits it, else the type's empty value.</summary>
    public static void Write(ByteWriter writer, MemberSchema member) => Write(writer, member, []);

    private static void Write(ByteWriter writer, MemberSchema member, HashSet<TypeSchema> enclosing)
    {
        var type = member.Type;
        if (member.AdmitsNull && member.Default is null && Values.MayBeNull(type))
        {
            writer.WriteByte(0);
            return;
        }

        // A converter has no value for "empty", so its member starts as null.
        while (type.Kind == TypeKind.Nullable && member.Default is not null)
        {
            writer.WriteByte(1);
            type = type.Element!;
        }

        switch (type.Kind)
        {
            case TypeKind.Embedded when enclosing.Add(type.Named!):
                writer.WriteByte(1);
                Array.ForEach(type.Named!.Members, inner => Write(writer, inner, enclosing));
                enclosing.Remove(type.Named);
                break;
            case TypeKind.Bool:
                writer.WriteByte(member.Default == "true" ? (byte)1 : (byte)0);
                break;
            case var _ when type.IsNumber:
                Numbers.Write(writer, type, member.Default ?? "0");
                break;
            case TypeKind.String:
                writer.WriteText(member.Default is null ? "" : Unquote(member.Default));
                break;
            default:
                WriteEmpty(writer, type);
                break;
        }
    }

    private static void WriteEmpty(ByteWriter writer, StoredType type)
    {
        var (kind, zeros) = type.Kind switch
        {
            TypeKind.List => (CollectionKind.List, 0),
            TypeKind.Set or TypeKind.Map => (CollectionKind.Hashed, 0),
            TypeKind.Grid => (CollectionKind.Grid, type.Rank),
            TypeKind.Guid => (CollectionKind.Null, 15),
            TypeKind.DateTime => (CollectionKind.Null, 7),
            TypeKind.DateTimeOffset => (CollectionKind.Null, 8),
            TypeKind.ObjId or TypeKind.Blob => (CollectionKind.Null, 1),
            _ => (CollectionKind.Null, 0),
        };

        // A 1 starts an empty byte array or blob, and is a lazy collection's first stamp. Other empty scalars are all zeros.
        writer.WriteByte(type.Kind is TypeKind.Bytes or TypeKind.Blob || type.IsLazyCollection ? (byte)1 : (byte)kind);
        writer.Append(zeros).Clear();
    }

    private static string Unquote(string constant)
    {
        var text = new StringBuilder();
        var rest = constant.AsSpan(1, constant.Length - 2);
        while (!rest.IsEmpty)
        {
            bool isEscape = rest[0] == '\\';
            text.Append(isEscape ? (char)ushort.Parse(rest[2..6], NumberStyles.HexNumber, null) : rest[0]);
            rest = rest[(isEscape ? 6 : 1)..];
        }

        return text.ToString();
    }
}
