using System.Numerics;

namespace Glo.Model;

/// <summary>Builds the columns of a 'select', and the steps that group and order its rows.</summary>
internal sealed class OqlReport(OqlClauses clauses, OqlBinder binder)
{
    public const int MaxColumns = 256;

    private List<OqlColumn> Columns => clauses.Columns;

    /// <summary>Adds the steps from 'group by' to 'order by', and returns the columns.</summary>
    public List<Operand> AddSteps(List<Step> steps)
    {
        CheckColumns();
        var having = clauses.Having is null ? null : Expand(clauses.Having, prefersMember: false);
        var order = clauses.Order.ConvertAll(key => key with { Value = ExpandKey(key.Value) });
        bool isGrouped = clauses.Groups.Count > 0 || having is not null
            || Columns.Exists(column => column.Value.HasAggregate) || order.Exists(key => key.Value.HasAggregate);
        var groups = isGrouped ? StartGroups() : null;
        var columns = Columns.ConvertAll(BindColumn);

        List<Step> later = having is null ? [] : [new WhereStep(binder.Conditions.Bind(having))];
        if (clauses.IsDistinct)
        {
            var distinct = new OqlGroups(binder, isDistinct: true);
            columns = [.. columns.Select((value, i) => distinct.AddKey(Columns[i].Value, value))];
            later.Add(distinct.ToStep());
            binder.Groups = distinct;
        }

        if (order.Count > 0)
        {
            later.Add(binder.BindOrder(order));
        }

        // Only now are all aggregates known.
        steps.AddRange(groups is null ? later : [groups.ToStep(), .. later]);
        return columns;
    }

    private void CheckColumns()
    {
        if (Columns.Count > MaxColumns)
        {
            throw binder.LimitExceeded(Columns[MaxColumns].Value.Start, $"select at most {MaxColumns} columns", "Split it");
        }

        HashSet<string> names = [];
        if (Columns.Find(column => !names.Add(column.Name)) is { } repeated)
        {
            throw repeated.Value.Start.Error("an earlier column has the same name as this one. Give it another with 'as'.");
        }
    }

    private OqlGroups StartGroups()
    {
        var groups = new OqlGroups(binder, isDistinct: false);
        foreach (var key in clauses.Groups.Select(ExpandKey))
        {
            groups.AddKey(key, binder.Bind(key));
        }

        binder.Groups = groups;
        return groups;
    }

    private Operand BindColumn(OqlColumn column)
    {
        var value = binder.Bind(column.Value);
        return !value.Type.IsLazyCollection
            ? value
            : throw column.Value.Start.Error($"{value} is a {value.Type}, which cannot be a column. Select its Count.");
    }

    /// <summary>A key that is only a name or a number means that column.</summary>
    private OqlNode ExpandKey(OqlNode key) => key.Kind != OqlKind.Constant ? Named(key) ?? Expand(key, prefersMember: false)
        : key.Value is BigInteger number && number >= 1 && number <= Columns.Count ? Columns[(int)number - 1].Value
        : throw key.Token.Unexpected($"an expression, or the name or number of a column (1 to {Columns.Count})");

    /// <summary>Replaces the names of columns. Within an aggregate and before a dot, a member of that name goes first.</summary>
    private OqlNode Expand(OqlNode node, bool prefersMember)
    {
        if (node.IsBareName)
        {
            return prefersMember && binder.IsMember(node.Token) ? node : Named(node) ?? node;
        }

        bool partsPreferMember = prefersMember || node.IsAggregate || node.Kind == OqlKind.Member;
        binder.Count(node);
        return Columns.Exists(column => OqlGroups.AreSame(column.Value, node, binder))
            ? node
            : node.With([.. node.Parts.Select(part => Expand(part, partsPreferMember))]);
    }

    private OqlNode? Named(OqlNode node) => node.IsBareName
        ? Spelling.Find(Columns.Where(column => column.HasAlias), column => column.Name, node.Token.Value)?.Value
        : null;
}
