using Kind = Glo.Protocol.Messages.Request.KindOneofCase;
using ReadKind = Glo.Protocol.Messages.Read.KindOneofCase;

namespace Glo.Server;

internal static class Operations
{
    private const int ManyRecords = 1024;

    /// <summary>What metrics and traces call a request.</summary>
    public static string NameOf(Rpc.Request request) => request.KindCase switch
    {
        Kind.Read => request.Read.KindCase switch
        {
            ReadKind.Get => "get",
            ReadKind.Find => "find",
            ReadKind.Move => "move",
            ReadKind.Page or ReadKind.Count or ReadKind.Aggregate or ReadKind.Explain => "query",
            ReadKind.ReportPage or ReadKind.ExplainReport => "query",
            _ => "load",
        },
        Kind.Store => "store",
        Kind.Delete => "delete",
        Kind.ChangeAll => request.ChangeAll.Assignments.Count == 0 ? "delete" : "update",
        Kind.Commit => "commit",
        Kind.Rollback => "rollback",
        Kind.DeleteOrphans or Kind.NextMigration => "migrate",
        _ => "lock",
    };

    /// <summary>
    /// Whether a request may compute for long without ever waiting. It must then leave the thread that reads requests, or a
    /// Cancel would not be read.
    /// </summary>
    public static bool MayRunLong(Rpc.Request request) => request.KindCase switch
    {
        Kind.Read => request.Read.KindCase is ReadKind.Page or ReadKind.Count or ReadKind.Aggregate or ReadKind.Move
            or ReadKind.Reach or ReadKind.ReportPage or ReadKind.Explain or ReadKind.ExplainReport,
        Kind.Store => request.Store.Writes.Count > ManyRecords,
        Kind.Lock => request.Lock.Scope?.Depth > Rpc.Depth.Shallow,
        _ => request.KindCase is Kind.Delete or Kind.ChangeAll or Kind.DeleteOrphans or Kind.NextMigration,
    };
}
