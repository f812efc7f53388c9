using Glo.Infrastructure;
using Glo.UpperSeam;
using Microsoft.Extensions.Logging;

namespace Glo.Api;

/// <summary>What all sessions of an open database share, and the checks that a caller's object belongs to it.</summary>
internal sealed record SharedDatabase(
    IDatabaseHost Host, DatabaseAddress Address, ClassBindings Classes, IdAllocator Ids, int WatchBacklog, ILogger Logger)
{
    public DatabaseIdentity Identity { get; } = Host.Identity;

    public TranslationCache Translations { get; } = new();

    /// <summary>An object that the user passed, which must be persistent and not of another database.</summary>
    public IPersistent Accept(object obj)
    {
        ArgumentNullException.ThrowIfNull(obj);
        var binding = Classes.Of(obj.GetType());
        var instance = (IPersistent)obj;
        EnsureOwn(instance.State.Database, binding.Schema.Name, instance.State.Id);
        return instance;
    }

    /// <summary>Like <see cref="Accept"/>, for a call that makes no sense on a new object.</summary>
    public IPersistent AcceptStored(object obj, string verb) => Accept(obj) is { State.Revision.IsStored: true } instance
        ? instance
        : throw new GloException($"Cannot {verb} this {obj.GetType().Name}: it is not stored. Store it first.");

    /// <summary>What the user means by an object or a lazy collection, and a depth.</summary>
    public GraphScope ScopeOf(object target, DeepMode depth, string verb)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)depth, (uint)DeepMode.Deep, nameof(depth));
        if (target is not ILazyCollection { Entries.Saved: var saved })
        {
            return new GraphScope(AcceptStored(target, verb).State.Id, null, depth);
        }

        var loader = saved.Loader ?? throw new GloException(
            $"Cannot {verb} this {TypeNames.Of(target.GetType())}: it is not stored. Store its owner first.");
        EnsureOwn(loader.Database, "The owner of a lazy collection,", saved.Member.Owner);
        return new GraphScope(saved.Member.Owner, saved.Member.Ordinal, depth);
    }

    public void EnsureOwn(DatabaseIdentity? database, string className, ObjId id)
    {
        if (database is not null && database != Identity)
        {
            throw new GloException(
                $"{className} {id} belongs to another database. "
                + "Use a session of that one, or copy it into this one with StoreAsNew.");
        }
    }

    public ObjectDeletedException Gone(ObjId id, string verb) =>
        new($"Cannot {verb} {Classes.Schema.Describe(id)}: it has been deleted. "
            + "Stop using the instance, or insert it with StoreAsNew.", id);
}
