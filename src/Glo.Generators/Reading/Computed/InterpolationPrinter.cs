using Microsoft.CodeAnalysis.Operations;

namespace Glo.Generators.Reading.Computed;

/// <summary>
/// Lowers an interpolated string to a concatenation, with a <c>string.Format</c> for each hole that is not plain text. The
/// compiler would put more than three holes in an array, and an array in an expression tree makes NativeAOT warn.
/// </summary>
internal sealed class InterpolationPrinter(BodyPrinter body, SymbolNames names)
{
    public Code Print(IInterpolatedStringOperation text)
    {
        var parts = text.Parts.Select(Part).ToList();

        // A lone hole may be null, which the whole string never is.
        if (parts.Count < 2)
        {
            parts.Insert(0, ConstantPrinter.Text(""));
        }

        return parts.Aggregate((left, right) => left.Binary("+", right));
    }

    private Code Part(IInterpolatedStringContentOperation part) => part switch
    {
        IInterpolatedStringTextOperation text => Text(text),
        IInterpolationOperation { Alignment: null, FormatString: null, Expression: var value }
            when value.Type?.SpecialType == SpecialType.System_String => body.Print(value),
        IInterpolationOperation hole => Format(hole),
        _ => names.Reject(),
    };

    private Code Text(IInterpolatedStringTextOperation text) =>
        text.Text.ConstantValue.Value is string value ? ConstantPrinter.Text(value) : names.Reject();

    private Code Format(IInterpolationOperation hole)
    {
        var alignment = hole.Alignment?.ConstantValue.Value is int width ? FormattableString.Invariant($",{width}") : "";
        var format = hole.FormatString?.ConstantValue.Value is string specifier ? ":" + specifier : "";
        names.Require(format.IndexOfAny(['{', '}']) < 0 && (hole.Alignment is null || alignment.Length > 0));
        var template = ConstantPrinter.Text($"{{0{alignment}{format}}}");
        return Code.Primary($"string.Format({template}, {body.Print(hole.Expression).CastTo("object")})");
    }
}
