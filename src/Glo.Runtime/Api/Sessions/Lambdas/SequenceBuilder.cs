using System.Linq.Expressions;
using Glo.Model;

namespace Glo.Api;

/// <summary>A sequence while its operators are translated.</summary>
internal sealed class SequenceBuilder(Source source, Expression row)
{
    /// <summary>A group stays open, since any later lambda may ask for another of its aggregates.</summary>
    private readonly List<Func<Step>> _steps = [];

    public Source Source { get; set; } = source;

    /// <summary>What the program sees of a row.</summary>
    public Expression Row
    {
        get;
        set
        {
            field = value;
            Includes = [];
        }
    } = row;

    /// <summary>The last grouping, whose variables the rows have.</summary>
    public GroupBuilder? Group { get; private set; }

    public IncludePath[] Includes { get; set; } = [];

    public bool IsTracked { get; set; } = true;

    /// <summary>Whether the rows are still the objects of the source, each at most once.</summary>
    public bool IsOfObjects { get; private set; } = true;

    /// <summary>Whether it may ignore case, as the set or dictionary that it comes from does.</summary>
    public bool UsesSetComparer { get; set; }

    public bool HasSteps => _steps.Count > 0;

    public void Add(Step step)
    {
        IsOfObjects &= step is not (ExpandStep or GroupStep or DefaultIfEmptyStep);
        _steps.Add(() => step);
    }

    public void Add(GroupBuilder group)
    {
        (Group, IsOfObjects) = (group, false);
        _steps.Add(group.Build);
    }

    public void Expand(SequenceBuilder inner)
    {
        IsOfObjects = false;
        _steps.Add(() => new ExpandStep(inner.Build()));
    }

    public void Where(Condition condition) => Add(new WhereStep(condition) { Plan = new() });

    /// <summary>Returns false if the last step is no order.</summary>
    public bool TryRefineOrder(IEnumerable<OrderKey> keys)
    {
        if (_steps is not [.., var last] || last() is not OrderStep order)
        {
            return false;
        }

        _steps.RemoveAt(_steps.Count - 1);
        Add(new OrderStep([.. order.Keys, .. keys]));
        return true;
    }

    public Sequence Build() => new(Source, [.. _steps.Select(step => step())]);
}

/// <summary>A grouping, which gains an aggregate whenever a later lambda asks for one.</summary>
/// <param name="keys">The keys.</param>
/// <param name="element">What the program sees of a row within a group.</param>
/// <param name="firstScope">
/// A number above those of all variables that these rows have, but for earlier groups' aggregates.
/// </param>
internal sealed class GroupBuilder(List<GroupKey> keys, Expression element, int firstScope)
{
    private readonly List<GroupValue> _values = [];

    public Expression Element => element;

    public int FirstScope => firstScope;

    /// <summary>For each variable of the element, the list of its values in a group, once one is needed.</summary>
    public Dictionary<Expression, Operand> Lists { get; } = [];

    public bool Gives(int scope) => _values.Exists(value => value.Scope == scope);

    public MemberPath Add(Aggregation aggregation, RowVariables variables)
    {
        _values.Add(new GroupValue(variables.NewScope(), aggregation));
        return new MemberPath(aggregation.Type, _values[^1].Scope, []);
    }

    public Step Build() => new GroupStep(keys, [.. _values]);
}
