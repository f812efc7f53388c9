using Kind = Glo.Protocol.Messages.Request.KindOneofCase;
using ReadKind = Glo.Protocol.Messages.Read.KindOneofCase;

namespace Glo.Server;

internal static class Operations
{
    /// <summary>What metrics and traces call a request.</summary>
    public static string NameOf(Rpc.Request request) => request.KindCase switch
    {
        Kind.Read => request.Read.KindCase switch
        {
            ReadKind.Get => "get",
            ReadKind.Find => "find",
            ReadKind.Move => "move",
            ReadKind.Page or ReadKind.Count or ReadKind.Aggregate or ReadKind.Explain => "query",
            _ => "load",
        },
        Kind.Store => "store",
        Kind.Delete => "delete",
        Kind.Commit => "commit",
        Kind.Rollback => "rollback",
        Kind.DeleteOrphans or Kind.NextMigration => "migrate",
        _ => "lock",
    };

    /// <summary>Whether it may compute for long without ever waiting, and so must leave the thread that reads requests.</summary>
    public static bool MayRunLong(Rpc.Read read) =>
        read.KindCase is ReadKind.Page or ReadKind.Count or ReadKind.Aggregate or ReadKind.Move or ReadKind.Reach;
}
