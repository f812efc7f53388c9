namespace Glo.Model;

/// <summary>Reads the types and members from the sections of a schema file, and gives each its permanent id.</summary>
internal sealed class TypeSectionReader
{
    private readonly PermanentIds _ids;
    private readonly Dictionary<TypeSchema, IniSection> _sections = [];
    private readonly ILookup<(string Type, string Kind), IniSection> _parts;

    public TypeSectionReader(List<IniSection> sections, PermanentIds ids)
    {
        _ids = ids;
        _parts = sections.Where(section => section.Path.Length == 3).ToLookup(section => (section.Path[0], section.Path[1]));
        foreach (var section in sections.Where(section => section.Path is ["Class" or "Embedded", _]))
        {
            Declare(section);
        }

        LinkBases();
        BasesFirst = [.. Types.Values.OrderBy(type => type.SelfAndBases.Count())];
        BasesFirst.ForEach(ReadMembers);
    }

    public Dictionary<string, TypeSchema> Types { get; } = [];

    public List<TypeSchema> BasesFirst { get; }

    public IniSection SectionOf(TypeSchema type) => _sections[type];

    /// <summary>The sections of a type's members (<c>Attribute</c>) or of its indexes (<c>Index</c>).</summary>
    public IEnumerable<IniSection> PartsOf(TypeSchema type, string kind) => _parts[(type.Name, kind)];

    private static string[] NamesOf(IniSection section) => [section.Path[^1], .. section.List("FormerNames")];

    private void Declare(IniSection section)
    {
        string[] names = NamesOf(section);
        var type = section.Path[0] == "Class"
            ? CreateClass(section, names)
            : new TypeSchema(names[0], _ids.OfEmbedded(names)) { Names = names };
        if (!Types.TryAdd(type.Name, type))
        {
            throw SchemaErrors.RepeatedName(section);
        }

        _sections[type] = section;
    }

    private ClassSchema CreateClass(IniSection section, string[] names)
    {
        int preferred = section.Number("ClassID");
        if (preferred is < 1 or > ObjId.MaxClassId)
        {
            throw SchemaErrors.ClassIdOutOfRange(section);
        }

        int id = _ids.OfClass(names, preferred);
        return new ClassSchema(names[0], id, _ids.OfTable($"objects {id}"), section.Flag("Abstract")) { Names = names };
    }

    private void LinkBases()
    {
        var classes = Types.Values.OfType<ClassSchema>().ToLookup(type => _sections[type].Number("ClassID"));
        foreach (var type in Types.Values)
        {
            var section = _sections[type];
            if (type is ClassSchema && section.Number("SuperClassID") != 0)
            {
                SetBase(type, classes[section.Number("SuperClassID")].FirstOrDefault(), "SuperClassID");
            }
            else if (type is not ClassSchema && section["Base"] is { } name)
            {
                SetBase(type, Types.GetValueOrDefault(name), "Base");
            }
        }

        foreach (var type in Types.Values)
        {
            foreach (var level in type.SelfAndBases)
            {
                level.Derived.Add(type);
            }
        }
    }

    private void SetBase(TypeSchema type, TypeSchema? parent, string key)
    {
        if (parent?.GetType() != type.GetType())
        {
            throw SchemaErrors.MissingBase(_sections[type], key);
        }

        type.Base = parent.IsA(type) ? throw SchemaErrors.CircularBase(_sections[type], key) : parent;
    }

    private void ReadMembers(TypeSchema type)
    {
        List<MemberSchema> members = [.. type.Base?.Members ?? []];
        foreach (var section in PartsOf(type, "Attribute").OrderBy(section => section.Number("FieldPos")))
        {
            if (members.Exists(member => member.Name == section.Path[2]))
            {
                throw SchemaErrors.RepeatedName(section);
            }

            members.Add(ReadMember(type, section, members.Count));
        }

        type.Members = [.. members];
    }

    private MemberSchema ReadMember(TypeSchema owner, IniSection section, int position)
    {
        string[] names = NamesOf(section);
        string[] info = section.List("TypeInfo");
        var type = TypeParser.Parse(section, Types);
        int id = _ids.OfMember(owner, names, owner.Derived.Where(other => other != owner));
        return new MemberSchema
        {
            Id = id,
            DeclaringType = owner,
            Name = names[0],
            Names = names,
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
