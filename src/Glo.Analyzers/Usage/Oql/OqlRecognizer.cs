using System.Numerics;
using Glo.Model;

namespace Glo.Analyzers.Usage.Oql;

/// <summary>Checks the syntax and names of OQL. It builds nothing, and assumes that each parameter has the right type.</summary>
internal sealed class OqlRecognizer(string text, OqlNames names) : OqlGrammar<OqlPath, object>(text)
{
    private static readonly object Valid = new();

    private readonly List<Token> _parameters = [];

    /// <summary>Reads the text, and returns the parameters that it uses.</summary>
    /// <exception cref="QueryException">The text has a syntax error.</exception>
    public List<Token> Read()
    {
        ReadQuery();
        return _parameters;
    }

    protected override OqlPath Root() => names.Root;

    protected override OqlPath Member(OqlPath path, Token name) => names.Step(path, name);

    protected override object? Argument(Token parameter)
    {
        _parameters.Add(parameter);
        return null;
    }

    protected override BigInteger? AsInteger(OqlValue value) => IsParameter(value) ? 0 : value.Value as BigInteger?;

    protected override object? AsCondition(OqlValue value) => IsParameter(value) || value.Value is bool ? Valid : null;

    protected override object? AsCondition(OqlPath path) => path.MayBeBool ? Valid : null;

    protected override object? Match(Token start, OqlPath path, OqlValue pattern, bool ignoreCase) =>
        IsParameter(pattern) || pattern.Value is string ? Valid : null;

    protected override object IsOfClass(Token start, OqlPath path)
    {
        names.CheckClass(ReadClassName());
        return Valid;
    }

    protected override void OrderBy(Token start, OqlPath path) => ReadIsDescending();

    protected override Exception NestedTooDeeply() => Next.Error($"it may nest at most {Limits.QueryDepth} deep.");

    protected override object Join(bool isAnd, List<object> parts) => Valid;

    protected override object Negate(object condition) => Valid;

    protected override object Compare(OqlPath left, Relation relation, OqlValue right) => Valid;

    protected override object Compare(OqlValue left, Relation relation, OqlPath right) => Valid;

    protected override object Compare(OqlPath left, Relation relation, Token rightStart, OqlPath right) => Valid;

    protected override object IsNull(OqlPath path) => Valid;

    protected override object IsAmong(OqlPath path, List<OqlValue> values) => Valid;

    protected override object Contains(Token start, OqlPath path, OqlValue value) => Valid;

    private static bool IsParameter(OqlValue value) => value.Token.Kind == TokenKind.Parameter;
}
