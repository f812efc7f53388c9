using System.Globalization;
using System.Linq.Expressions;
using Glo.Model;
using static Glo.Api.Translator;

namespace Glo.Api;

/// <summary>Translates operators, and the members of numbers, text and times, into the functions of the same names.</summary>
internal sealed class FunctionTranslator(Translator translator)
{
    private static readonly Literal EmptyText = Literal.Of("")!;

    private ValueTranslator Values => translator.Values;

    public BoundValue Translate(Expression expression) => expression switch
    {
        BinaryExpression { NodeType: ExpressionType.Add } sum when sum.Type == typeof(string) => Concat([sum.Left, sum.Right]),
        BinaryExpression binary when IsBuiltIn(binary.Method) && binary.NodeType != ExpressionType.Coalesce =>
            Call(NameOf(binary), binary, [binary.Left, binary.Right]),
        UnaryExpression { NodeType: ExpressionType.UnaryPlus } plus when IsBuiltIn(plus.Method) => Values.Translate(plus.Operand),
        UnaryExpression unary when IsBuiltIn(unary.Method) =>
            Call(unary.NodeType == ExpressionType.Not ? "OnesComplement" : $"{unary.NodeType}", unary, [unary.Operand]),
        BinaryExpression or UnaryExpression => throw Untranslatable(expression, "the database cannot run this operator"),
        MemberExpression { Expression: { } holder } access when ClrTypes.KindOf(holder.Type) is not null =>
            Call(access.Member.Name, access, [holder]),
        NewExpression creation when ClrTypes.KindOf(creation.Type) is not null =>
            Call($"{creation.Type.Name}.New", creation, [.. creation.Arguments]),
        MethodCallExpression call => Translate(call, OperandsOf(call)),
        NewExpression made => throw Untranslatable(
            expression,
            $"the database cannot know what the constructor of {TypeNames.Of(made.Type)} does. Put this operator before the "
            + "Select, or select a record, or set the members with an object initializer"),
        _ => throw Untranslatable(expression, "it is neither a stored value nor one that the database can compute"),
    };

    /// <summary>A text, or a character as one.</summary>
    public Operand Text(Expression expression) => ClrTypes.Bare(expression.Type) == typeof(char)
        ? Computation.Of("CharToString", Values.Exact(expression))!
        : Values.Exact(expression);

    /// <summary>Whether an optional comparer or <see cref="StringComparison"/> ignores case.</summary>
    public bool IgnoresCase(Expression[] option)
    {
        if (option is not [var comparison])
        {
            return false;
        }

        return translator.IsConstant(comparison)
            ? translator.Captured.Decide(comparison, Comparers.IgnoringCase(comparison))
            : Comparers.IgnoresCase(comparison, comparison);
    }

    private static bool IsBuiltIn(System.Reflection.MethodInfo? method) =>
        method is null || ClrTypes.KindOf(method.DeclaringType) is not null;

    private static string NameOf(BinaryExpression binary) => binary.NodeType switch
    {
        ExpressionType.AddChecked or ExpressionType.SubtractChecked
            when !StoredType.Of(ClrTypes.KindOf(binary.Left.Type) ?? 0).IsNumber =>
            binary.NodeType == ExpressionType.AddChecked ? "Add" : "Subtract",
        _ => $"{binary.NodeType}",
    };

    private static Expression Unboxed(Expression value) =>
        value is UnaryExpression { NodeType: ExpressionType.Convert, Type.IsValueType: false, Method: null } boxing
            ? boxing.Operand
            : value;

    /// <summary>The result has the type that it has in C#, as the small integers are computed as wider ones.</summary>
    private static BoundValue Finish(string name, Expression source, IReadOnlyList<Operand> arguments)
    {
        var kind = ClrTypes.KindOf(source.Type);
        if (kind is null || Computation.Of(name, arguments) is not { } call
            || Column.KindOf(call.Type) != Column.KindOf(kind.Value))
        {
            throw Untranslatable(source, $"the database cannot run {(source as MethodCallExpression)?.Method.Name ?? name}");
        }

        bool isChecked = source is not (BinaryExpression or UnaryExpression)
            || name.EndsWith("Checked", StringComparison.Ordinal);
        return new BoundValue(Computation.Cast(call, kind.Value, isChecked));
    }

    private BoundValue Call(string name, Expression source, Expression[] operands) =>
        Finish(name, source, Array.ConvertAll(operands, Values.Exact));

    private BoundValue Translate(MethodCallExpression call, Expression[] operands)
    {
        var (name, owner) = (call.Method.Name, call.Method.DeclaringType!);
        bool isOfScalar = ClrTypes.KindOf(owner) is not null || owner == typeof(Math) || owner == typeof(MathF);
        return (name, operands) switch
        {
            ("ToString", [var value]) when call.Object is not null => new BoundValue(ToText(value, call)),
            ("ToString", [var value, var culture]) when call.Object is not null && IsInvariant(culture) =>
                new BoundValue(ToText(value, call)),
            ("GetValueOrDefault", [var value, .. var rest]) when owner.Is(typeof(Nullable<>)) =>
                Values.Coalesce(value, rest is [var otherwise] ? otherwise : Expression.Default(call.Type), call),
            ("HasFlag", [var value, var flags]) when owner == typeof(Enum) && Unboxed(value).Type == Unboxed(flags).Type =>
                Call(name, call, [Unboxed(value), Unboxed(flags)]),
            _ when owner == typeof(string) => OfText(call, name, operands),
            ("SubstringStart" or "SubstringStartAndLength", [var text, var start, .. var length])
                when owner.Namespace?.StartsWith("Microsoft.AspNetCore.OData", StringComparison.Ordinal) == true =>
                ClampedSubstring(call, Text(text), Values.Exact(start), length is [var count] ? Values.Exact(count) : null),
            _ when !isOfScalar => throw Untranslatable(call, $"the database cannot run {name}"),
            ("Round", [var value, var mode]) when mode.Type == typeof(MidpointRounding) =>
                Call(name, call, [value, Expression.Constant(0), mode]),
            _ when owner == typeof(char) => Call(name.Replace("Invariant", "", StringComparison.Ordinal), call, operands),
            _ => Call(call.Object is null && name.StartsWith("From", StringComparison.Ordinal)
                ? $"{owner.Name}.{name}"
                : name, call, operands),
        };
    }

    /// <summary>OData's <c>substring</c>, which gives what there is of a range instead of throwing.</summary>
    private static BoundValue ClampedSubstring(Expression source, Operand text, Operand start, Operand? length)
    {
        var size = Computation.Cast(text.AsPath().ToLength(), TypeKind.Int32);
        var from = Clamp(start, size);
        return Finish(
            "Substring", source,
            length is null ? [text, from] : [text, from, Clamp(length, Computation.Of("Subtract", size, from)!)]);

        static Operand Clamp(Operand value, Operand max) =>
            Computation.Of("Clamp", value, Computation.Cast(Literal.Of(0)!, TypeKind.Int32), max)!;
    }

    private BoundValue OfText(MethodCallExpression call, string name, Expression[] operands) => (name, operands) switch
    {
        ("Concat", [NewArrayExpression { NodeType: ExpressionType.NewArrayInit } parts]) => Concat([.. parts.Expressions]),
        ("Concat", [_, _, ..]) => Concat(operands),
        ("Format", [var format, .. var parts]) when format.Type == typeof(string) && translator.IsConstant(format) =>
            Format(call, format, parts is [NewArrayExpression all] ? [.. all.Expressions] : parts),
        ("ToLower" or "ToUpper", [var text, var culture]) when IsInvariant(culture) => Call(name, call, [text]),
        ("ToLowerInvariant" or "ToUpperInvariant", _) => Call(name[..^"Invariant".Length], call, operands),
        ("get_Chars", _) => Call("Chars", call, operands),
        ("Replace", [var text, var old, var by, .. var how]) => Finish(
            IgnoresCase(how)
                ? "ReplaceIgnoringCase"
                : name, call, [Text(text), Text(old), Choice.Coalesce(Text(by), EmptyText)!]),
        (_, [.. var texts, var how]) when how.Type == typeof(StringComparison) =>
            Finish(IgnoresCase([how]) ? $"{name}IgnoringCase" : name, call, Array.ConvertAll(texts, Text)),
        (_, [var text, NewArrayExpression { NodeType: ExpressionType.NewArrayInit } letters])
            when name.StartsWith("Trim", StringComparison.Ordinal) =>
            Finish(name, call, [Text(text), Concat([.. letters.Expressions]).Value]),
        _ => Finish(name, call, Array.ConvertAll(operands, Text)),
    };

    private bool IsInvariant(Expression culture) =>
        translator.IsConstant(culture)
            && translator.Captured.Decide(culture, value => CultureInfo.InvariantCulture.Equals(value));

    /// <summary>
    /// Numbers with fractions, dates and enums are left to the last Select, which has the program's culture and names.
    /// </summary>
    private Operand ToText(Expression value, Expression source)
    {
        var type = Nullable.GetUnderlyingType(value.Type) ?? value.Type;
        if (type == typeof(string) || type == typeof(char))
        {
            return Text(value);
        }

        var text = !type.IsEnum && ClrTypes.KindOf(type) is not null ? Computation.Of("ToString", Values.Exact(value)) : null;
        return text is null ? throw Untranslatable(source, $"the database cannot turn a {TypeNames.Of(type)} into text")
            : type == value.Type ? text
            : Choice.Coalesce(text, EmptyText)!;
    }

    /// <summary>As in C#, null counts as no text.</summary>
    private BoundValue Concat(Expression[] parts) => new(parts
        .Select(part => Composites.IsNull(part) ? EmptyText : (Operand)Choice.Coalesce(ToText(Unboxed(part), part), EmptyText)!)
        .DefaultIfEmpty(EmptyText).Aggregate((left, right) => Computation.Of("Concat", left, right)!));

    /// <summary>An interpolated string whose holes have no format.</summary>
    private BoundValue Format(MethodCallExpression call, Expression format, Expression[] values)
    {
        string[] pieces = translator.Captured.Decide(format, value => (string?)value ?? "").Split('{', '}');
        var parts = pieces.Select((piece, i) => i % 2 == 0 ? Expression.Constant(piece)
            : int.TryParse(piece, NumberStyles.None, null, out int hole) && hole < values.Length ? values[hole]
            : throw Untranslatable(call, "the database cannot format values"));
        return Concat([.. parts.Where(part => part is not ConstantExpression { Value: "" })]);
    }
}
