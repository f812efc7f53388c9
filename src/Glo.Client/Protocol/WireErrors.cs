using Glo.Model;
using Glo.Protocol.Messages;
using Kind = Glo.Protocol.Messages.Error.Types.Kind;

namespace Glo.Protocol;

/// <summary>Carries an exception from the server to the client, with its type and its properties.</summary>
internal static class WireErrors
{
    public const string Trailer = "glo-error-bin";

    /// <summary>Null for an exception that Glo does not throw on purpose.</summary>
    public static Error? ToMessage(Exception exception) => exception switch
    {
        ConflictException conflict => Of(Kind.Conflict, conflict, conflict.ObjId),
        UniqueViolationException taken =>
            new() { Kind = Kind.UniqueViolation, Message = taken.Message, Index = taken.IndexName, Id = taken.RefusedId.Bits },
        ReferencedObjectException used => Of(Kind.ReferencedObject, used, used.ObjId, used.Referrer),
        ObjectDeletedException deleted => Of(Kind.ObjectDeleted, deleted, deleted.ObjId),
        LockException denied => Of(denied.IsDeadlock ? Kind.Deadlock : Kind.LockTimeout, denied, denied.ObjId),
        QueryException => Of(Kind.Query, exception),
        LimitExceededException => Of(Kind.LimitExceeded, exception),
        SchemaMismatchException => Of(Kind.SchemaMismatch, exception),
        CorruptDataException damage => new() { Kind = Kind.CorruptData, Message = damage.Finding },
        CommitOutcomeUnknownException lost =>
            new() { Kind = Kind.OutcomeUnknown, Message = lost.InnerException!.Message, CommitId = lost.CommitId.ToBytes() },
        AccessDeniedException => Of(Kind.AccessDenied, exception),
        ConnectionException => Of(Kind.Connection, exception),
        WrongKeyException => Of(Kind.WrongKey, exception),
        GloException => Of(Kind.General, exception),
        OperationCanceledException => Of(Kind.Cancelled, exception),
        OverflowException => Of(Kind.Overflow, exception),
        _ when Faults.Of(exception) is not Model.Fault.None and var fault =>
            new() { Kind = Kind.Fault, Message = exception.Message, Fault = (Rpc.Fault)fault },
        _ => null,
    };

    public static Exception ToException(this Error error, CancellationToken token) => error.Kind switch
    {
        Kind.Conflict => new ConflictException(error.Message, new ObjId(error.Id)),
        Kind.UniqueViolation => new UniqueViolationException(error.Message, error.Index) { RefusedId = new ObjId(error.Id) },
        Kind.ReferencedObject => new ReferencedObjectException(error.Message, new ObjId(error.Id), new ObjId(error.Referrer)),
        Kind.ObjectDeleted => new ObjectDeletedException(error.Message, new ObjId(error.Id)),
        Kind.LockTimeout or Kind.Deadlock => new LockException(error.Message, new ObjId(error.Id), error.Kind == Kind.Deadlock),
        Kind.Query => new QueryException(error.Message),
        Kind.LimitExceeded => new LimitExceededException(error.Message),
        Kind.SchemaMismatch => new SchemaMismatchException(error.Message),
        Kind.CorruptData => new CorruptDataException(error.Message),
        Kind.OutcomeUnknown => new CommitOutcomeUnknownException(
            $"Commit {error.CommitId.ToGuid()} may or may not have happened, because the server's storage failed: "
            + $"{error.Message} Ask GloDatabase.WasCommitted once that is mended and the server restarted.",
            error.CommitId.ToGuid(), new IOException(error.Message)),
        Kind.AccessDenied => new AccessDeniedException(error.Message),
        Kind.Cancelled when token.IsCancellationRequested => new OperationCanceledException(token),
        Kind.Cancelled => new ConnectionException("The server ended the call, which changed nothing. Open a new session."),
        Kind.Connection => new ConnectionException(error.Message),
        Kind.WrongKey => new WrongKeyException(error.Message),
        Kind.Overflow => new OverflowException(error.Message),
        Kind.Fault => ((Model.Fault)error.Fault).ToException(error.Message),
        _ => new GloException(error.Message),
    };

    private static Error Of(Kind kind, Exception exception, ObjId id = default, ObjId referrer = default) =>
        new() { Kind = kind, Message = exception.Message, Id = id.Bits, Referrer = referrer.Bits };
}
