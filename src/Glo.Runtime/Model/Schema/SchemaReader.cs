namespace Glo.Model;

/// <summary>Turns the text of a schema file into the types of one database.</summary>
internal sealed class SchemaReader
{
    private readonly IniDocument _document;
    private readonly PermanentIds _ids;
    private readonly Dictionary<string, TypeSchema> _types = [];
    private readonly Dictionary<TypeSchema, IniSection> _sections = [];
    private readonly ILookup<(string Type, string Kind), IniSection> _parts;

    private SchemaReader(string text, PermanentIds ids)
    {
        (_document, _ids) = (IniDocument.Parse(text), ids);
        _parts = _document.Sections.Where(section => section.Path.Length == 3)
            .ToLookup(section => (section.Path[0], section.Path[1]));
    }

    public static DatabaseSchema Read(string text, PermanentIds ids) => new SchemaReader(text, ids).Read(text);

    public static string VersionOf(string text) => InfoOf(IniDocument.Parse(text)).Text("Version");

    private static IniSection InfoOf(IniDocument document) =>
        document.Sections.FirstOrDefault(section => section.Path is ["BaseInfo"])
        ?? throw new GloException("The schema has no [BaseInfo] section. Build the project again.");

    private static string[] NamesOf(IniSection section) => [section.Path[^1], .. section.List("FormerNames")];

    private DatabaseSchema Read(string text)
    {
        var info = InfoOf(_document);
        DeclareTypes();
        var basesFirst = LinkBases();
        basesFirst.ForEach(ReadMembers);

        var schema = new DatabaseSchema(info.Text("Name"), info.Text("Version"), _types)
        {
            Text = text,
            Migrations = [.. _ids.Migrations],
        };
        ReferenceAnalysis.Run(schema);
        foreach (var type in basesFirst.OfType<ClassSchema>())
        {
            IndexReader.Read(type, _parts[(type.Name, "Index")], _ids);
        }

        return schema;
    }

    private void DeclareTypes()
    {
        foreach (var section in _document.Sections)
        {
            var type = section.Path switch
            {
                ["Class", _] => DeclareClass(section),
                ["Embedded", var name] => new TypeSchema(name, _ids.OfEmbedded(NamesOf(section))) { Names = NamesOf(section) },
                _ => null,
            };
            if (type is not null)
            {
                _sections[type] = _types.TryAdd(type.Name, type) ? section : throw section.Invalid("repeats a name");
            }
        }
    }

    private ClassSchema DeclareClass(IniSection section)
    {
        int id = section.Number("ClassID") is >= 1 and <= ObjId.MaxClassId and var preferred
            ? _ids.OfClass(NamesOf(section), preferred)
            : throw section.Invalid($"has a ClassID that is not from 1 to {ObjId.MaxClassId}");
        return new ClassSchema(section.Path[1], id, _ids.OfTable($"objects {id}"), section.Flag("Abstract"))
        {
            Names = NamesOf(section),
        };
    }

    private List<TypeSchema> LinkBases()
    {
        var classes = _types.Values.OfType<ClassSchema>().ToLookup(type => _sections[type].Number("ClassID"));
        foreach (var (type, section) in _sections)
        {
            var candidate = type is ClassSchema
                ? section.Number("SuperClassID") is not 0 and var id ? classes[id].FirstOrDefault() ?? type : null
                : section["Base"] is { } name ? _types.GetValueOrDefault(name) ?? type : null;
            type.Base = candidate is null || (candidate.GetType() == type.GetType() && !candidate.IsA(type))
                ? candidate
                : throw section.Invalid("has a base that is missing or derives from it");
        }

        foreach (var type in _types.Values)
        {
            type.SelfAndBases.ToList().ForEach(level => level.Derived.Add(type));
        }

        return [.. _types.Values.OrderBy(type => type.SelfAndBases.Count())];
    }

    private void ReadMembers(TypeSchema type)
    {
        List<MemberSchema> members = [.. type.Base?.Members ?? []];
        foreach (var section in _parts[(type.Name, "Attribute")].OrderBy(section => section.Number("FieldPos")))
        {
            members.Add(members.Exists(member => member.Name == section.Path[2])
                ? throw section.Invalid("repeats a name")
                : ReadMember(type, section, members.Count));
        }

        type.Members = [.. members];
    }

    private MemberSchema ReadMember(TypeSchema owner, IniSection section, int position)
    {
        string name = section.Path[2];
        string[] info = section.List("TypeInfo");
        var type = TypeParser.Parse(section, _types);
        int id = _ids.OfMember(owner, NamesOf(section), owner.Derived.Where(other => other != owner));
        return new MemberSchema
        {
            Id = id,
            DeclaringType = owner,
            Name = name,
            Names = NamesOf(section),
            Type = type,
            Position = position,
            AdmitsNull = info.Contains("nullable"),
            IsDependent = info.Contains("dependent"),
            OnDelete = info.Contains("cascade") ? DeleteRule.Cascade : info.Contains("setnull") ? DeleteRule.SetNull : null,
            Default = section["Default"],
            EntriesTable = type.IsLazyCollection ? _ids.OfTable($"entries {id}") : default,
        };
    }
}
