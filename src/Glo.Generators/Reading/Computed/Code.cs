namespace Glo.Generators.Reading.Computed;

/// <summary>A printed expression, which knows where it needs parentheses.</summary>
internal readonly record struct Code(string Text, Precedence Precedence)
{
    /// <summary>The text to put before a dot or a bracket.</summary>
    public string Receiver => Precedence == Precedence.Primary ? Text : $"({Text})";

    /// <summary>The text to put beside an operator.</summary>
    public string Operand => Precedence == Precedence.Lowest ? $"({Text})" : Text;

    public static Code Primary(string text) => new(text, Precedence.Primary);

    public static Code Compound(string text) => new(text, Precedence.Lowest);

    public static Code Conditional(Code test, Code whenTrue, Code whenFalse) =>
        Compound($"{test.Operand} ? {whenTrue.Operand} : {whenFalse.Operand}");

    // Without parentheses, the arguments "a < b, c > (d)" would parse as a generic call.
    public Code Binary(string sign, Code right) =>
        sign == "<" ? Primary($"({Operand} < {right.Operand})") : Compound($"{Operand} {sign} {right.Operand}");

    public Code Not() => new($"!{Operand}", Precedence.Unary);

    public Code CastTo(string type) => new($"({type}){Operand}", Precedence.Unary);

    public Code Is(string type) => Compound($"{Operand} is {type}");

    public Code Dot(string member) => Primary($"{Receiver}.{member}");

    public override string ToString() => Text;
}

internal enum Precedence
{
    /// <summary>Also that of a leading sign, which after a cast would read as a subtraction or an addition.</summary>
    Lowest,
    Unary,
    Primary,
}
