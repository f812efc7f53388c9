using Glo.Model;

namespace Glo.Client;

/// <summary>Refuses what a server of the first release would get wrong, such as queries whose fields it ignores.</summary>
internal sealed class ServerFeatures
{
    private volatile bool _hasDetours;

    public void Learn(Rpc.Opened opened) => _hasDetours = opened.HasDetours;

    public Query Check(Query query) => _hasDetours || !QueryShape.HasLaterFeatures(query) ? query : throw TooOld();

    public MemberPath Check(MemberPath path) => _hasDetours || path.Detours.IsEmpty ? path : throw TooOld();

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

    private static QueryException TooOld() => new(
        "This GloServer cannot run a query with a cast to a subclass, an overridden property or Contains on a stored set of "
        + "text. Upgrade the server.");
}
