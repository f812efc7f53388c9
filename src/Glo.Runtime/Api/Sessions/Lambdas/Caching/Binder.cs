using Glo.Model;

namespace Glo.Api;

/// <summary>Stands for a literal that comes from a captured value.</summary>
internal sealed record LateValue(int Slot, StoredType Type) : Operand(Type)
{
    public override string ToString() => "a captured value";
}

/// <summary>On the right of a comparison, stands for a whole test of the left side that a captured value decides.</summary>
internal sealed record LateTest(int Slot) : Operand(Literal.True.Type);

internal sealed record LateWindow(int Slot) : Step;

/// <summary>Stands for the query of a captured selection.</summary>
internal sealed record LateQuery(int Slot) : Step;

/// <summary>Puts this run's values in place of a translation's placeholders, which never reach the database.</summary>
internal sealed class Binder(object?[] values) : QueryRewriter
{
    public override Operand Visit(Operand operand) => operand switch
    {
        MemberPath { Origin: null } => operand,
        LateValue late => (Literal)values[late.Slot]!,
        _ => base.Visit(operand),
    };

    public override Condition Visit(Condition condition) => condition is Comparison { Right: LateTest late } comparison
        ? ((Func<Operand, Condition>)values[late.Slot]!)(Visit(comparison.Left))
        : base.Visit(condition);

    public override Step Visit(Step step) => step is LateWindow late ? (Step)values[late.Slot]! : base.Visit(step);

    public override Source Visit(Source source) => source is ObjectSource { Query.Steps: [LateQuery late] } objects
        ? objects with { Query = (Query)values[late.Slot]! }
        : base.Visit(source);
}
