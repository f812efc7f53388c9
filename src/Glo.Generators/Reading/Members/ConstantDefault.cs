using System.Globalization;
using Glo.Generators.Reading.Values;

namespace Glo.Generators.Reading.Members;

/// <summary>Gives a member's constant initializer in the form that the schema file has for <c>Default</c>.</summary>
internal static class ConstantDefault
{
    public static string? Read(StoredMember member, Compilation compilation)
    {
        var value = member.Value.WithoutNullable;
        if (value.Kind is not (ValueKind.Scalar or ValueKind.Enum) || member.Slot.Initializer is not { } initializer)
        {
            return null;
        }

        return compilation.GetSemanticModel(initializer.SyntaxTree).GetConstantValue(initializer).Value switch
        {
            string text when value.SchemaType == "string" => Quote(text),
            bool truth when value.SchemaType == "bool" => truth ? "true" : "false",
            char letter => Number((int)letter, value.SchemaType),
            IConvertible number and not (string or bool) => Number(number, value.SchemaType),
            _ => null,
        };
    }

    // The constant has the type of its expression, which may be narrower than the member's.
    private static string Number(IConvertible number, string schemaType) => schemaType switch
    {
        "float" => number.ToSingle(null).ToString("R", CultureInfo.InvariantCulture),
        "double" => number.ToDouble(null).ToString("R", CultureInfo.InvariantCulture),
        _ => number.ToString(CultureInfo.InvariantCulture),
    };

    private static string Quote(string text) => $"\"{string.Concat(text.Select(Escape))}\"";

    private static string Escape(char unit) => unit is < ' ' or > '~' or '"' or '\\' ? $"\\u{(int)unit:X4}" : unit.ToString();
}
