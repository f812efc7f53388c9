using System.Runtime.InteropServices;
using Glo.Api;
using Glo.Model;

namespace Glo.Cli;

/// <summary>Reads values as people write them. Where that could mean two things, it refuses rather than guess.</summary>
internal sealed class LenientParser(
    ImportChoices choices, char? likelyMark, Func<LenientParser, string, ClassSchema, ObjId> findTarget) : ValueParser
{
    private readonly NumberSpelling _numbers = new(choices.DecimalMark, likelyMark);
    private readonly Dictionary<Column, DateSpelling> _dates = [];

    /// <summary>The column whose value is being read.</summary>
    public Column Column { get; set; } = null!;

    /// <summary>The members that some row has not given.</summary>
    public HashSet<MemberSchema> Defaulted { get; } = [];

    private DateSpelling Dates => CollectionsMarshal.GetValueRefOrAddDefault(_dates, Column, out _) ??= new(choices);

    /// <summary>Whether a cell says that there is no value. For text, only an empty one without quotes does.</summary>
    public static bool IsBlank(Field field, StoredType type) => field.Text is not { } text
        || (type.Kind is not (TypeKind.String or TypeKind.Char or TypeKind.Bytes) && !type.IsReference && type.EnumValues is null
            ? text.Trim().ToUpperInvariant() is "" or "NULL" or "N/A" or "NA" or "NONE" or "\\N"
            : text == "" && type.Kind is not (TypeKind.String or TypeKind.Bytes));

    /// <summary>Learns how the file spells its values.</summary>
    public void Observe(Column column, Field field)
    {
        if (field is { Json: null or { ValueKind: System.Text.Json.JsonValueKind.String } } && field.Text is { } text)
        {
            Column = column;
            if (column.Type is { IsNumber: true, Kind: not TypeKind.Char })
            {
                _numbers.Observe(text.Trim());
            }
            else if (column.Type.Kind is >= TypeKind.DateTime and <= TypeKind.DateOnly)
            {
                Dates.Observe(text.Trim());
            }
        }
    }

    /// <summary>Writes the value of a member that the file lacks, as for objects that are older than the member.</summary>
    public void WriteDefault(MemberSchema member, ByteWriter writer)
    {
        if (!member.AdmitsNull && member.Type.Kind is TypeKind.Ref or TypeKind.Nullable && member.Default is null)
        {
            throw new ValueException($"{member} is missing, and cannot be null. Add it.");
        }

        Defaulted.Add(member);
        DefaultValues.Write(writer, member);
    }

    protected override void WriteAbsent(MemberSchema member, ByteWriter writer) => WriteDefault(member, writer);

    protected override MemberSchema MemberOf(TypeSchema type, string name) =>
        ColumnBinder.MemberNamed(type, name) ?? base.MemberOf(type, name);

    protected override ObjId TargetOf(string text, StoredType type) => findTarget(this, text, (ClassSchema)type.Named!);

    protected override BlobRef BlobOf(string text) =>
        throw new ValueException("A table cannot hold a blob's bytes. Leave the column out with --ignore.");

    protected override string Normalized(string text, StoredType type, bool isSpelling) => type.Kind switch
    {
        TypeKind.String or TypeKind.Char => text,
        TypeKind.Bool => text.Trim().ToUpperInvariant() switch
        {
            "TRUE" or "T" or "YES" or "Y" or "1" or "ON" => "true",
            "FALSE" or "F" or "NO" or "N" or "0" or "OFF" => "false",
            _ => text,
        },
        _ when type.EnumValues is { } names => EnumOf(text.Trim(), names),
        _ when type.IsInteger => NumberSpelling.AsInteger(
            isSpelling ? _numbers.Normalize(text.Trim(), isInteger: true) : text, isFromJson: !isSpelling),
        _ when type.IsNumber => isSpelling ? _numbers.Normalize(text.Trim(), isInteger: false) : text,
        >= TypeKind.DateTime and <= TypeKind.TimeOnly when isSpelling => Dates.Normalize(text.Trim(), type.Kind),
        _ => text.Trim(),
    };

    /// <summary>A name in any letter case, or several that can only be flags.</summary>
    private static string EnumOf(string text, IReadOnlyDictionary<string, Int128> names)
    {
        List<Int128?> values = [.. text.Split([',', '|'], StringSplitOptions.TrimEntries).Select(name =>
            names.TryGetValue(name, out var exact) ? exact
            : names.Where(each => each.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList() is [var only] ? only.Value
            : default(Int128?))];
        bool areFlags = values.TrueForAll(value => Int128.IsPow2(value ?? 0)) && values.Distinct().Count() == values.Count
            && !names.Values.Contains(values.Aggregate((all, flag) => all | flag)!.Value);
        return values is [{ }] || areFlags ? $"{values.Aggregate((all, flag) => all | flag)}" : text;
    }
}
