using Glo.Api;
using Glo.UpperSeam;

namespace Glo;

/// <summary>
/// What to do with stored data that a new schema would otherwise lose. It runs once for each database, when that is opened,
/// in one commit with the change of schema, and finds what the migrations before it have left. A new database counts as having
/// had it.
/// </summary>
public sealed class Migration
{
    private readonly List<string> _discarded = [];

    /// <summary>Starts a migration.</summary>
    /// <param name="name">By this a database remembers having had it, so it must never change.</param>
    public Migration(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
    }

    /// <summary>The migration's name.</summary>
    public string Name { get; }

    internal List<MigrationStep> Steps { get; } = [];

    internal MigrationPlan Plan => new(Name, _discarded);

    /// <summary>
    /// Gives up stored data: <c>"Class.Member"</c>, <c>"Class"</c> with all its objects, or <c>"Class.base"</c> for what it
    /// inherited. The names are the database's. What has the same name in the program starts anew. Steps still see the old
    /// values.
    /// </summary>
    public Migration Discard(params IEnumerable<string> names)
    {
        _discarded.AddRange(names);
        return this;
    }

    /// <summary>Gives each object of a class, as it was and as it is now, to an action, and then stores it.</summary>
    /// <typeparam name="T">A persistent class of the program.</typeparam>
    public Migration ForEach<T>(Action<GenericObject, T> convert)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(convert);
        return ForEach<T>((old, now, _) => convert(old, now));
    }

    /// <summary>
    /// Like <see cref="ForEach{T}(Action{GenericObject, T})"/>, with a session that can find, store and delete others.
    /// </summary>
    /// <typeparam name="T">A persistent class of the program.</typeparam>
    public Migration ForEach<T>(Action<GenericObject, T, GloSession> convert)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(convert);
        Steps.Add(new MigrationStep(typeof(T), null, (old, session) =>
        {
            if (session.Get<T>(old.ObjId) is { } now)
            {
                try
                {
                    convert(old, now, session);
                }
                catch (UnknownValueException)
                {
                    session.Refresh(now);
                    throw;
                }

                if (session.IsPossible(now, Access.Write))
                {
                    session.Store(now);
                }
            }
        }));
        return this;
    }

    /// <summary>Gives each object of a stored class, which the program need no longer have, to an action.</summary>
    /// <param name="className">The class's name in the database.</param>
    /// <param name="visit">Stores whatever is to take the object's place.</param>
    public Migration ForEach(string className, Action<GenericObject, GloSession> visit)
    {
        ArgumentNullException.ThrowIfNull(className);
        ArgumentNullException.ThrowIfNull(visit);
        Steps.Add(new MigrationStep(null, className, visit));
        return this;
    }
}

/// <summary>An action for each object of a class, which is known by the program's type or by the database's name.</summary>
internal sealed record MigrationStep(Type? Type, string? ClassName, Action<GenericObject, GloSession> Visit);
