using Glo.Model;

namespace Glo.Analyzers.Usage.Oql;

/// <summary>Checks the syntax and names of OQL. It builds nothing, and assumes that each parameter has the right type.</summary>
internal sealed class OqlRecognizer(string text, OqlNames names) : IOqlContext
{
    private readonly List<Token> _parameters = [];

    /// <summary>The two halves of a 'between' share their value, which is to be reported once.</summary>
    private readonly HashSet<OqlNode> _seen = [];

    /// <summary>Reads the text, and returns the parameters that it uses.</summary>
    /// <exception cref="QueryException">The text has a syntax error.</exception>
    public List<Token> Read()
    {
        var clauses = new OqlClauses(text, this, allowsReport: false);
        if (clauses.Where is { } where)
        {
            CheckCondition(where);
        }

        foreach (var value in clauses.Order.Select(key => key.Value).Concat([clauses.Limit, clauses.Offset]).OfType<OqlNode>())
        {
            Check(value);
        }

        return _parameters;
    }

    public bool IsMember(Token name) => names.MayBeMember(name);

    public Exception LimitExceeded(Token at, string limit, string wayOut) => at.Error($"it may {limit}.");

    private void CheckCondition(OqlNode node)
    {
        var path = Check(node);
        var mayBeBool = node.Kind == OqlKind.Constant
            ? node.Token.Kind == TokenKind.Parameter || node.Value is bool
            : node.Kind != OqlKind.Operator && path.MayBeBool;
        if (!mayBeBool)
        {
            throw node.NoCondition();
        }
    }

    private OqlPath Check(OqlNode node)
    {
        if (!_seen.Add(node))
        {
            return OqlPath.Unknown;
        }

        switch (node.Kind)
        {
            case OqlKind.This:
                return names.Root;
            case OqlKind.Member:
                return names.Step(Check(node.Parts[0]), node.Token);
            case OqlKind.Constant when node.Token.Kind == TokenKind.Parameter:
                _parameters.Add(node.Token);
                break;
            case OqlKind.Call when node.IsAggregate:
                throw OqlFunctions.MisplacedAggregate(node.Token);
            case OqlKind.Call:
                names.CheckFunction(node.Token);
                break;
            case OqlKind.IsOfClass:
                names.CheckClass(node.Token);
                break;
        }

        CheckParts(node);
        return OqlPath.Unknown;
    }

    private void CheckParts(OqlNode node)
    {
        for (var i = 0; i < node.Parts.Count; i++)
        {
            var isTest = node.Kind == OqlKind.Case && i % 2 == 0 && i + 1 < node.Parts.Count;
            if (isTest || node.Kind is OqlKind.And or OqlKind.Or or OqlKind.Not)
            {
                CheckCondition(node.Parts[i]);
            }
            else
            {
                Check(node.Parts[i]);
            }
        }
    }
}
