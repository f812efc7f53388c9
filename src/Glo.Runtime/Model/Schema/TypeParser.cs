using System.Globalization;

namespace Glo.Model;

/// <summary>Reads the <c>Type</c> of a member in the schema file.</summary>
internal ref struct TypeParser
{
    private const int MaxDepth = 64;

    private readonly IniSection _section;
    private readonly IReadOnlyDictionary<string, TypeSchema> _types;
    private ReadOnlySpan<char> _rest;

    private TypeParser(IniSection section, IReadOnlyDictionary<string, TypeSchema> types)
    {
        (_section, _types) = (section, types);
        _rest = section.Text("Type").Replace(" ", "", StringComparison.Ordinal);
    }

    public static StoredType Parse(IniSection section, IReadOnlyDictionary<string, TypeSchema> types)
    {
        var parser = new TypeParser(section, types);
        var type = parser.ReadType(depth: 0);
        return parser._rest.IsEmpty ? type : throw parser.Invalid("its end");
    }

    private StoredType ReadType(int depth)
    {
        var type = depth <= MaxDepth ? ReadBareType(depth + 1) : throw Invalid("less nesting");
        while (Accept('?'))
        {
            type = ++depth <= MaxDepth ? new StoredType(TypeKind.Nullable) { Element = type } : throw Invalid("less nesting");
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
        var type = kind switch
        {
            null => ReadEnum(),
            TypeKind.List or TypeKind.Set => new StoredType(kind.Value) { Element = ReadType(depth) },
            TypeKind.Map => new StoredType(kind.Value) { Key = ReadType(depth), Element = Expect(',') ? ReadType(depth) : null },
            TypeKind.Grid => new StoredType(kind.Value) { Element = ReadType(depth), Rank = Expect(',') ? ReadRank() : 0 },
            _ => new StoredType(kind.Value) { Named = ReadNamed(isClass: kind != TypeKind.Embedded) },
        };
        Expect('>');
        return type;
    }

    private readonly TypeKind KindOf(string word) =>
        char.IsAsciiLetter(word[0]) && Enum.TryParse(word, ignoreCase: true, out TypeKind kind) && kind != TypeKind.Nullable
            ? kind
            : throw Invalid($"a known type, not '{word}'");

    private StoredType ReadEnum()
    {
        var kind = KindOf(ReadWord());
        var values = new Dictionary<string, Int128>();
        var type = kind is >= TypeKind.Int8 and <= TypeKind.UInt64
            ? new StoredType(kind) { EnumValues = values }
            : throw Invalid("an integer type for the enum");
        while (Accept(','))
        {
            string[] names = ReadWord().Split('|');
            Expect('=');
            var number = values[names[0]] = ReadNumber();
            type.FormerEnumValues.AddRange(names[1..].Select(name => KeyValuePair.Create(name, number)));
        }

        return type;
    }

    private int ReadRank() =>
        ReadNumber() is var rank && rank >= 2 && rank <= 32 ? (int)rank : throw Invalid("a rank from 2 to 32");

    private TypeSchema ReadNamed(bool isClass)
    {
        string name = ReadWord();
        return _types.TryGetValue(name, out var type) && type is ClassSchema == isClass
            ? type
            : throw Invalid($"{(isClass ? "a class" : "an embedded type")} of the schema, not '{name}'");
    }

    private Int128 ReadNumber() =>
        Int128.TryParse(ReadWord(), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
        ? number
        : throw Invalid("a number");

    private string ReadWord()
    {
        int length = _rest.IndexOfAny("<>,=?") is >= 0 and var end ? end : _rest.Length;
        string word = _rest[..length].ToString();
        _rest = _rest[length..];
        return length > 0 ? word : throw Invalid("a name");
    }

    private bool Accept(char symbol)
    {
        bool isNext = _rest.StartsWith(symbol);
        _rest = isNext ? _rest[1..] : _rest;
        return isNext;
    }

    private bool Expect(char symbol) => Accept(symbol) ? true : throw Invalid($"'{symbol}'");

    private readonly GloException Invalid(string expected) => _section.Invalid($"has a Type that needs {expected}");
}
