namespace Glo.Model;

/// <summary>The values that a 'case' or '??' chooses from, which have to be of one type.</summary>
internal sealed class OqlBranches(Token at, IReadOnlyList<OqlTerm> terms)
{
    /// <summary>The value whose test is the first to hold, or else the last.</summary>
    public Operand Choose(List<Condition> tests)
    {
        var values = Unified();
        var chosen = values[^1];
        for (int i = tests.Count - 1; i >= 0; i--)
        {
            chosen = Choice.Of(tests[i], values[i], chosen) ?? throw at.Error(
                $"{values[i]} is a {values[i].Type} and {values[^1]} is a {chosen.Type}, but {at} needs values of one type.");
        }

        return chosen.Type.IsInteger ? chosen with { Type = CommonEnum(chosen.Type.Kind) } : chosen;
    }

    private List<Operand> Unified()
    {
        var present = terms.Where(term => !term.IsNull).ToList();
        var model = present.Select(term => term.Computed).FirstOrDefault(value => value is not null);
        var adapted = terms.Select(term => Adapted(term, model)).ToList();
        if (present.Count == 0 || !adapted.TrueForAll(term => term.IsNull || term.Operand.Type.NonNullable.IsNumber))
        {
            return adapted.ConvertAll(term => term.Operand);
        }

        var kinds = adapted.Where(term => !term.IsNull).Select(term => term.Operand.Type.NonNullable.Kind).Distinct();
        return kinds.Count() == 1 ? adapted.ConvertAll(term => term.Operand) : [.. OqlNumbers.Unified(adapted)];
    }

    /// <summary>A number that the other's type cannot hold stays as it is, and widens the result.</summary>
    private static OqlTerm Adapted(OqlTerm term, Operand? model)
    {
        if (term.Computed is not null || term.IsNull || model is null)
        {
            return term;
        }

        var type = model.Type.NonNullable;
        bool areNumbers = type.IsNumber && term.Operand.Type.IsNumber;
        var literal = areNumbers ? OqlValues.TryLiteral(type, term.Constant) : OqlValues.ToLiteral(model, term.Constant);
        return (type.IsNumber ? literal?.As(type.Kind) : literal) is { } fitting ? new OqlTerm(fitting) : term;
    }

    /// <summary>The result has an enum's names only if all its values do.</summary>
    private StoredType CommonEnum(TypeKind kind)
    {
        var types = terms.Select(term => term.Computed?.Type.NonNullable).OfType<StoredType>().ToList();
        bool areAlike = types.Count > 0 && types.TrueForAll(type =>
            type.Kind == kind && type.EnumValues is { } names && names.SequenceEqual(types[0].EnumValues!));
        return areAlike ? types[0] : StoredType.Of(kind);
    }
}
