using Glo.Model;

namespace Glo.Client;

/// <summary>Refuses what a server of the first release would get wrong, such as queries whose fields it ignores.</summary>
internal sealed class ServerFeatures
{
    private volatile bool _hasDetours, _computes;

    public void Learn(Rpc.Opened opened) => (_hasDetours, _computes) = (opened.HasDetours, opened.Computes);

    public Query Check(Query query)
    {
        if (!_computes && QueryShape.Of(query) is var shape && (shape.Computes || (shape.HasDetours && !_hasDetours)))
        {
            throw shape.Computes ? TooOld("run a query that computes values") : LacksDetours();
        }

        return query;
    }

    public Report Check(Report report) =>
        _computes ? report : throw TooOld("run a query that selects, groups or computes values");

    public MemberPath Check(MemberPath path) => _hasDetours || path.Detours.IsEmpty ? path : throw LacksDetours();

    public void RequireComputing(string purpose)
    {
        if (!_computes)
        {
            throw TooOld(purpose);
        }
    }

    /// <summary>That server would miss a reference that dangles, in a member that has references of several classes.</summary>
    public static void CheckChange(Rpc.OpenRequest request, Rpc.Opened opened)
    {
        var due = request.Migrations.Where(migration => opened.DueMigrations.Contains(migration.Name));
        if (!opened.HasDetours && due.SelectMany(each => each.Discarded).Any(name => name.Split('.') is [_, "base"]))
        {
            throw new SchemaMismatchException(
                "This GloServer is too old for a migration that discards a base class. Nothing was changed. Upgrade the server.");
        }
    }

    private static QueryException LacksDetours() =>
        TooOld("run a query with a cast to a subclass, an overridden property or Contains on a stored set of text");

    private static QueryException TooOld(string purpose) => new($"This GloServer cannot {purpose}. Upgrade the server.");
}
