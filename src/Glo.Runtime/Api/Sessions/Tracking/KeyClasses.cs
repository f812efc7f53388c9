using System.Runtime.CompilerServices;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>The classes whose members can go into the hash codes of the keys in one class's sets and dictionaries.</summary>
internal sealed class KeyClasses
{
    private readonly ClassBindings _bindings;
    private readonly HashSet<(TypeSchema, Role)> _visited = [];

    public KeyClasses(ClassSchema owner, ClassBindings bindings)
    {
        _bindings = bindings;
        Array.ForEach(owner.ReferenceMembers, member => Visit(member.Type, Role.Value));
        HashedById = [.. All.Where(type => Probe(type).IsById)];
    }

    private enum Role
    {
        Value,
        Key,
        PartOfKey,
    }

    public HashSet<ClassSchema> All { get; } = [];

    /// <summary>Those whose hash code changes when they get an id.</summary>
    public ClassSchema[] HashedById { get; }

    private void Visit(StoredType type, Role role)
    {
        var within = role == Role.Value ? Role.Value : Role.PartOfKey;
        if (type.Kind == TypeKind.Ref && role != Role.Value)
        {
            var targets = ((ClassSchema)type.Named!).Extent;
            AddWithTargets(role == Role.Key ? targets.Where(target => !Probe(target).IsByIdentity) : targets);
        }
        else if (type.Kind is TypeKind.Set or TypeKind.List or TypeKind.Map)
        {
            // A member of an interface type is a list in the schema, and may hold a set.
            Visit(type.Parts[0], role == Role.Value ? Role.Key : within);
            Array.ForEach(type.Parts[1..], value => Visit(value, within));
        }
        else if (type.Kind != TypeKind.Embedded || _visited.Add((type.Named!, within)))
        {
            Array.ForEach(type.Parts, part => Visit(part, within));
        }
    }

    private void AddWithTargets(IEnumerable<ClassSchema> types)
    {
        var pending = new Queue<ClassSchema>(types);
        while (pending.TryDequeue(out var type))
        {
            if (All.Add(type))
            {
                var references = type.ReferenceMembers.SelectMany(member => member.References).Where(kind => !kind.IsLazy);
                references.SelectMany(kind => kind.Target.Extent).ToList().ForEach(pending.Enqueue);
            }
        }
    }

    /// <summary>Hashes an empty instance, because the hash code of a real one may recurse through a cycle.</summary>
    private (bool IsByIdentity, bool IsById) Probe(ClassSchema type)
    {
        if (type.IsAbstract)
        {
            return (IsByIdentity: true, IsById: false);
        }

        try
        {
            var instance = (IPersistent)_bindings.Of(type).Mapping.Create();
            int withoutId = instance.GetHashCode();
            instance.State = new ObjState(null!, new ObjId(type.Id, ObjId.MaxCounter), default, 0);
            int withId = instance.GetHashCode();
            return (withId == RuntimeHelpers.GetHashCode(instance), withId != withoutId);
        }
        catch (Exception)
        {
            return (IsByIdentity: false, IsById: true);
        }
    }
}
