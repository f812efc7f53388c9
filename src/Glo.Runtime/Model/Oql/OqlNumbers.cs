namespace Glo.Model;

/// <summary>Widens numbers as C# does. Where C# has no common type, it takes a double or an integer of any size.</summary>
internal static class OqlNumbers
{
    public static bool AreNumbers(IReadOnlyList<OqlTerm> terms) =>
        terms.Any(term => !term.IsNull) && terms.All(term => term.IsNull || term.Operand.Type.NonNullable.IsNumber);

    /// <summary>Brings numbers and nulls to one kind.</summary>
    public static Operand[] Unified(IReadOnlyList<OqlTerm> terms)
    {
        var computed = terms.Select(term => term.Computed).OfType<Operand>().ToList();
        TypeKind? others = computed.Count == 0 ? null : computed.Select(value => Column.KindOf(value.Type)).Aggregate(Common);
        Operand[] values = [.. terms.Select(term => Adapted(term, others))];
        var kind = values.Where((_, i) => !terms[i].IsNull).Select(value => Column.KindOf(value.Type)).Aggregate(Common);
        return Array.ConvertAll(values, value => Cast(value, kind));
    }

    /// <summary>A cast that fails where the number does not fit.</summary>
    public static Operand Cast(Operand number, TypeKind kind) => number is Literal { IsNull: true }
        ? Literal.NullOf(StoredType.Of(kind))
        : Folded(Computation.Cast(number, kind, isChecked: StoredType.Of(kind).IsInteger));

    /// <summary>Computes a function of constants at once, so that an index can look for the result.</summary>
    public static Operand Folded(Operand value)
    {
        if (value is not Computation { Type.Kind: not TypeKind.String } call || !call.Arguments.All(each => each is Literal))
        {
            return value;
        }

        try
        {
            var result = Column.For(call.Type);
            call.Function.Apply([.. call.Arguments.Select(each => ((Literal)each).ToColumn())], result);
            return Literal.From(result, 0);
        }
        catch (Exception exception) when (Faults.Of(exception) != Fault.None)
        {
            // It must fail only for the rows that get to it.
            return value;
        }
    }

    private static Operand Adapted(OqlTerm term, TypeKind? others) =>
        term.Computed is null && others is { } kind && term.Constant is { Token.Kind: TokenKind.Number } or { Value: int }
            ? OqlValues.TryLiteral(StoredType.Of(kind), term.Constant)?.As(kind) ?? term.Operand
            : term.Operand;

    private static TypeKind Common(TypeKind first, TypeKind second)
    {
        var (left, right) = (StoredType.Of(first), StoredType.Of(second));
        return first == second || Numbers.Widens(right, left) ? first
            : Numbers.Widens(left, right) ? second
            : left.IsInteger && right.IsInteger ? CommonOfMixedSigns(left, right)
            : left.IsInteger ? second
            : right.IsInteger ? first
            : TypeKind.Double;
    }

    private static TypeKind CommonOfMixedSigns(StoredType left, StoredType right) =>
        left.Kind == TypeKind.UInt64 || right.Kind == TypeKind.UInt64 ? TypeKind.BigInt : TypeKind.Int64;
}
