using System.Globalization;

namespace Glo.Model;

internal enum TypeError
{
    LeftOver,
    TooDeep,
    MissingSymbol,
    MissingWord,
    UnknownKind,
    UnknownClass,
    UnknownEmbedded,
    NotANumber,
    NotAnInteger,
    RankOutOfRange,
}

/// <summary>Reads the <c>Type</c> of a member in the schema file.</summary>
internal ref struct TypeParser(IniSection section, Dictionary<string, TypeSchema> types)
{
    // Keeps a damaged file from overflowing the stack.
    private const int MaxDepth = 64;

    private ReadOnlySpan<char> _rest = section.Text("Type").Replace(" ", "").AsSpan();

    public static StoredType Parse(IniSection section, Dictionary<string, TypeSchema> types)
    {
        var parser = new TypeParser(section, types);
        var type = parser.ReadType(depth: 0);
        return parser._rest.IsEmpty ? type : throw parser.Invalid(TypeError.LeftOver, parser._rest.ToString());
    }

    private StoredType ReadType(int depth)
    {
        CheckDepth(depth);
        var type = ReadBareType(depth + 1);
        while (Accept('?'))
        {
            depth++;
            CheckDepth(depth);
            type = new StoredType(TypeKind.Nullable) { Element = type };
        }

        return type;
    }

    private StoredType ReadBareType(int depth)
    {
        string word = ReadWord();
        TypeKind? kind = word == "enum" ? null : KindOf(word);
        if (kind is < TypeKind.Nullable or TypeKind.Blob)
        {
            return new StoredType(kind.Value);
        }

        Expect('<');
        var type = kind is null ? ReadEnum() : ReadArguments(kind.Value, depth);
        Expect('>');
        return type;
    }

    private StoredType ReadArguments(TypeKind kind, int depth)
    {
        if (kind is not (TypeKind.List or TypeKind.Set or TypeKind.Map or TypeKind.Grid))
        {
            return new StoredType(kind) { Named = ReadNamed(isClass: kind != TypeKind.Embedded) };
        }

        var first = ReadType(depth);
        if (kind is TypeKind.List or TypeKind.Set)
        {
            return new StoredType(kind) { Element = first };
        }

        Expect(',');
        return kind == TypeKind.Map
            ? new StoredType(kind) { Key = first, Element = ReadType(depth) }
            : new StoredType(kind) { Element = first, Rank = ReadRank() };
    }

    private readonly TypeKind KindOf(string word) =>
        char.IsAsciiLetter(word[0]) && Enum.TryParse(word, ignoreCase: true, out TypeKind kind) && kind != TypeKind.Nullable
            ? kind
            : throw Invalid(TypeError.UnknownKind, word);

    private StoredType ReadEnum()
    {
        string word = ReadWord();
        var kind = KindOf(word);
        if (kind is < TypeKind.Int8 or > TypeKind.UInt64)
        {
            throw Invalid(TypeError.NotAnInteger, word);
        }

        var values = new Dictionary<string, Int128>();
        var type = new StoredType(kind) { EnumValues = values };
        while (Accept(','))
        {
            string[] names = ReadWord().Split('|');
            Expect('=');
            var number = ReadNumber();
            values[names[0]] = number;
            type.FormerEnumValues.AddRange(names.Skip(1).Select(name => new KeyValuePair<string, Int128>(name, number)));
        }

        return type;
    }

    private int ReadRank()
    {
        var rank = ReadNumber();
        return rank >= 2 && rank <= 32 ? (int)rank : throw Invalid(TypeError.RankOutOfRange, $"{rank}");
    }

    private TypeSchema ReadNamed(bool isClass)
    {
        string name = ReadWord();
        return types.TryGetValue(name, out var type) && type is ClassSchema == isClass
            ? type
            : throw Invalid(isClass ? TypeError.UnknownClass : TypeError.UnknownEmbedded, name);
    }

    private Int128 ReadNumber()
    {
        string word = ReadWord();
        return Int128.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw Invalid(TypeError.NotANumber, word);
    }

    private string ReadWord()
    {
        int end = _rest.IndexOfAny("<>,=?".AsSpan());
        string word = (end < 0 ? _rest : _rest[..end]).ToString();
        _rest = _rest[word.Length..];
        return word != "" ? word : throw Invalid(TypeError.MissingWord);
    }

    private bool Accept(char symbol)
    {
        if (_rest.IsEmpty || _rest[0] != symbol)
        {
            return false;
        }

        _rest = _rest[1..];
        return true;
    }

    private void Expect(char symbol)
    {
        if (!Accept(symbol))
        {
            throw Invalid(TypeError.MissingSymbol, $"{symbol}");
        }
    }

    private readonly void CheckDepth(int depth)
    {
        if (depth > MaxDepth)
        {
            throw Invalid(TypeError.TooDeep);
        }
    }

    private readonly GloException Invalid(TypeError error, string text = "") => SchemaErrors.InvalidType(section, error, text);
}
