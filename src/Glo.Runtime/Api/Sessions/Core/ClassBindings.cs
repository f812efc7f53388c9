using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>A class of the program together with the same class in a database.</summary>
internal sealed record ClassBinding(ClassMapping Mapping, ClassSchema Schema, int QueryMemory)
{
    public Query All { get; } = new(Schema) { Memory = QueryMemory };

    public KeyClasses? KeyClasses { get; set; }

    public (MemberHandle Handle, Type? Owner)[]? Members { get; set; }
}

/// <summary>Pairs the program's classes with a database's, by name.</summary>
internal sealed class ClassBindings
{
    private readonly Dictionary<Type, ClassBinding> _byType;
    private readonly ClassBinding?[] _byId;

    public ClassBindings(DatabaseSchema schema, ObjCreator creator, int queryMemory = Limits.QueryMemory)
    {
        Schema = schema;
        _byType = creator.Classes.ToDictionary(
            mapping => mapping.Type,
            mapping => new ClassBinding(mapping, (ClassSchema)schema.Types[mapping.StoredName], queryMemory));
        _byId = new ClassBinding?[schema.Classes.Count == 0 ? 0 : schema.Classes[^1].Id + 1];
        foreach (var binding in _byType.Values)
        {
            _byId[binding.Schema.Id] = binding;
        }
    }

    public DatabaseSchema Schema { get; }

    public ClassBinding? Find(Type type) => _byType.GetValueOrDefault(type);

    public ClassBinding? Find(ObjId id) => (uint)id.ClassId < (uint)_byId.Length ? _byId[id.ClassId] : null;

    /// <summary>The stored name of the class of an instance or an id. Null for anything else.</summary>
    public string? NameOf(object? target) =>
        (target is ObjId id ? Find(id) : target is null ? null : Find(target.GetType()))?.Schema.Name;

    public ClassBinding Of(ObjId id) => Find(id) ?? Of(Schema.ClassOf(id));

    public ClassBinding Of(ClassSchema type) => _byId[type.Id]!;

    public KeyClasses KeyClassesOf(ObjId owner) => Of(owner).KeyClasses ??= new KeyClasses(Of(owner).Schema, this);

    /// <summary>The members that a lambda can use, those of the class itself first.</summary>
    public (MemberHandle Handle, Type? Owner)[] MembersOf(ClassSchema type) => Of(type).Members ??=
    [
        .. type.SelfAndBases.Select(level => Of((ClassSchema)level).Mapping)
            .SelectMany(mapping => mapping.Members.Select(handle => (handle, (Type?)mapping.Type))),
    ];

    /// <exception cref="GloException">The type is no persistent class of this schema.</exception>
    public ClassBinding Of(Type type) => _byType.TryGetValue(type, out var binding) ? binding : throw new GloException(
        typeof(System.Collections.IEnumerable).IsAssignableFrom(type) && !typeof(IPersistent).IsAssignableFrom(type)
            ? $"A {TypeNames.Of(type)} is no persistent object. For several objects, use StoreAll or DeleteAll."
            : $"{TypeNames.Of(type)} is no persistent class of schema {Schema.Name}. Mark it [Persistent], also if its base "
                + "class is, and open the database with the ObjCreator of its schema.");
}
