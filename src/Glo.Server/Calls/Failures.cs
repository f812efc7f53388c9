using Glo.Protocol;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Glo.Server;

/// <summary>What a client is told of an exception.</summary>
internal static class Failures
{
    /// <summary>A trailer has to fit the client's limit for headers.</summary>
    private const int MaxMessageLength = 4000;

    public static Rpc.Error ToError(Exception exception, ILogger logger)
    {
        if (WireErrors.ToMessage(exception) is { } error)
        {
            return error;
        }

        logger.RequestFailed(exception);
        string type = exception.GetType().Name;
        return new Rpc.Error { Message = $"The server could not handle the request ({type}). Its log has the details." };
    }

    public static RpcException ToStatus(Exception exception, ILogger logger)
    {
        var error = ToError(exception, logger);
        error.Message = error.Message[..Math.Min(error.Message.Length, MaxMessageLength)];
        var code = exception switch
        {
            AccessDeniedException => StatusCode.PermissionDenied,
            LimitExceededException => StatusCode.ResourceExhausted,
            ConnectionException => StatusCode.Unavailable,
            OperationCanceledException => StatusCode.Cancelled,
            GloException => StatusCode.FailedPrecondition,
            _ => StatusCode.Internal,
        };
        return new RpcException(new Status(code, $"{error.Kind}"), new Metadata { { WireErrors.Trailer, error.ToByteArray() } });
    }
}
