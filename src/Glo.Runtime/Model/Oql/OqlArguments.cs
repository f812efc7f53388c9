using System.Numerics;

namespace Glo.Model;

/// <summary>Gives constants their values, and notes which arguments the parameters have used.</summary>
internal sealed class OqlArguments(IReadOnlyList<object?> arguments)
{
    private readonly HashSet<int> _used = [];

    public OqlValue ValueOf(OqlNode constant)
    {
        var token = constant.Token;
        if (token.Kind != TokenKind.Parameter)
        {
            return new OqlValue(token, constant.Value);
        }

        int number = token.ParameterNumber;
        if (number < 1 || number > arguments.Count)
        {
            throw token.Error($"there is no argument for {token}. Parameters count from $1, and {arguments.Count} were passed.");
        }

        _used.Add(number);
        return new OqlValue(token, arguments[number - 1]);
    }

    public long CountOf(OqlNode constant) => Literal.AsInteger(ValueOf(constant).Value) is { Sign: >= 0 } count
        ? (long)BigInteger.Min(count, long.MaxValue)
        : throw OqlClauses.NoCount(constant.Token);

    public void EnsureAllAreUsed(Token end)
    {
        for (int number = 1; number <= arguments.Count; number++)
        {
            if (!_used.Contains(number))
            {
                throw end.Error($"argument {number} is not used. Refer to it as ${number}, or leave it out.");
            }
        }
    }
}
