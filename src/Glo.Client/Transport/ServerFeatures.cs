using Glo.Model;

namespace Glo.Client;

/// <summary>Refuses queries that an old server cannot run. That server would ignore their fields and answer wrongly.</summary>
internal sealed class ServerFeatures
{
    private volatile bool _hasDetours;

    public void Learn(Rpc.Opened opened) => _hasDetours = opened.HasDetours;

    public Query Check(Query query) => _hasDetours || !QueryShape.HasLaterFeatures(query) ? query : throw TooOld();

    public MemberPath Check(MemberPath path) => _hasDetours || path.Detours.IsEmpty ? path : throw TooOld();

    private static QueryException TooOld() => new(
        "This GloServer cannot run a query with a cast to a subclass, an overridden property or Contains on a stored set of "
        + "text. Upgrade the server.");
}
