using System.Globalization;

namespace Glo.Model;

internal enum TokenKind
{
    End,
    Word,

    /// <summary>A name after an <c>@</c>, which is never a keyword.</summary>
    Name,
    Number,
    Text,
    Parameter,
    Symbol,
}

/// <summary>A piece of OQL. Its position counts characters from 1.</summary>
internal readonly record struct Token(TokenKind Kind, string Value, int Position)
{
    public bool IsName => Kind is TokenKind.Word or TokenKind.Name;

    public bool IsNegativeNumber => Kind == TokenKind.Number && Value[0] == '-';

    /// <summary>The number after a parameter's <c>$</c>, or 0 if that is too large.</summary>
    public int ParameterNumber => int.TryParse(Value.AsSpan(1), NumberStyles.None, null, out int number) ? number : 0;

    public bool Is(string keywordOrSymbol) =>
        Kind is TokenKind.Word or TokenKind.Symbol && Value.Equals(keywordOrSymbol, StringComparison.OrdinalIgnoreCase);

    public QueryException Error(string problem) => new($"OQL, at position {Position}: {problem}", Position);

    public QueryException Unexpected(string expected) => Error($"expected {expected}, but found {this}.");

    public override string ToString() => Kind switch
    {
        TokenKind.End => "the end",
        TokenKind.Text => "a text",
        _ => $"'{(Value.Length > 40 ? Value[..40] + "…" : Value)}'",
    };
}

/// <summary>Splits OQL into tokens, one ahead of the parser.</summary>
internal sealed class OqlLexer
{
    private static readonly string[] LongSymbols = ["<=", ">=", "!=", "<>", "==", "&&", "||", "??"];

    private readonly string _text;
    private int _at;

    public OqlLexer(string text)
    {
        _text = text;
        Next = Scan();
    }

    public Token Next { get; private set; }

    /// <summary>What is written from a token up to the next.</summary>
    public string TextFrom(Token start) => _text[(start.Position - 1)..(Next.Position - 1)].TrimEnd();

    /// <summary>Makes the sign of the next number a token of its own, as it is in <c>Year -1</c>.</summary>
    public void SplitSign()
    {
        if (Next.IsNegativeNumber)
        {
            _at = Next.Position;
            Next = new Token(TokenKind.Symbol, "-", Next.Position);
        }
    }

    public Token Take()
    {
        var taken = Next;
        Next = Scan();
        return taken;
    }

    /// <summary>A token after the next.</summary>
    public Token Peek(int distance = 1)
    {
        int at = _at;
        var after = Next;
        for (int i = 0; i < distance; i++)
        {
            after = Scan();
        }

        _at = at;
        return after;
    }

    public bool Accept(string keywordOrSymbol)
    {
        if (!Next.Is(keywordOrSymbol))
        {
            return false;
        }

        Next = Scan();
        return true;
    }

    public void Expect(string keywordOrSymbol)
    {
        if (!Accept(keywordOrSymbol))
        {
            throw Next.Unexpected($"'{keywordOrSymbol}'");
        }
    }

    private static bool IsNamePart(char character) => char.IsLetterOrDigit(character) || character == '_';

    private Token Scan()
    {
        SkipWhile(char.IsWhiteSpace);
        int start = _at;
        var rest = _text.AsSpan(start);
        var (kind, value) = rest switch
        {
            [] => (TokenKind.End, ""),
            ['\'' or '"', ..] => (TokenKind.Text, ScanText()),
            ['$', >= '0' and <= '9', ..] => (TokenKind.Parameter, ScanFrom(start, skip: 1, char.IsAsciiDigit)),
            ['@', var first, ..] when IsNamePart(first) => (TokenKind.Name, ScanFrom(start + 1, skip: 1, IsNamePart)),
            [>= '0' and <= '9', ..] or ['-', >= '0' and <= '9', ..] => (TokenKind.Number, ScanNumber()),
            _ when IsNamePart(rest[0]) => (TokenKind.Word, ScanFrom(start, skip: 0, IsNamePart)),
            _ => (TokenKind.Symbol, ScanSymbol()),
        };
        return new Token(kind, value, start + 1);
    }

    private void SkipWhile(Func<char, bool> belongs)
    {
        while (_at < _text.Length && belongs(_text[_at]))
        {
            _at++;
        }
    }

    private string ScanFrom(int start, int skip, Func<char, bool> belongs)
    {
        _at += skip;
        SkipWhile(belongs);
        return _text[start.._at];
    }

    private string ScanNumber() =>
        ScanFrom(_at, skip: 1, next => IsNamePart(next) || next == '.' || (next is '+' or '-' && _text[_at - 1] is 'e' or 'E'));

    private string ScanSymbol()
    {
        string symbol = Array.Find(LongSymbols, symbol => _text.AsSpan(_at).StartsWith(symbol, StringComparison.Ordinal))
            ?? (char.IsControl(_text[_at]) ? $"U+{(int)_text[_at]:X4}" : _text[_at].ToString());
        _at = Math.Min(_at + symbol.Length, _text.Length);
        return symbol;
    }

    /// <summary>
    /// A quote within the text is written twice. A backslash is itself, so that patterns need no second escape.
    /// </summary>
    private string ScanText()
    {
        int start = _at;
        char quote = _text[start];
        do
        {
            _at = _text.IndexOf(quote, _at + 1) + 1;
            if (_at == 0)
            {
                var opening = new Token(TokenKind.Text, "", start + 1);
                throw opening.Error($"expected a closing {quote} for the text that starts here.");
            }
        }
        while (_at < _text.Length && _text[_at] == quote);

        string content = _text[(start + 1)..(_at - 1)];
        return quote == '"' ? content.Replace("\"\"", "\"") : content.Replace("''", "'");
    }
}
