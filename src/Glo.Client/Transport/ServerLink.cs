using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Glo.Protocol;
using Grpc.Core;
using Grpc.Net.Client;

namespace Glo.Client;

/// <summary>The channel to one server. It connects on demand, so it outlives a restart of the server.</summary>
internal sealed class ServerLink : IDisposable
{
    public const string TokenVariable = "GLO_TOKEN";

    /// <summary>How long disposing waits for sessions to end cleanly.</summary>
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(2);

    private readonly Uri _server;
    private readonly string _token;
    private readonly HttpClient _http;
    private readonly GrpcChannel _channel;
    private readonly Metadata _headers;
    private readonly HashSet<Task> _closing = [];
    private readonly CancellationTokenSource _closed = new();

    public ServerLink(Uri server, IDatabaseOptions options)
    {
        if (options.Key is not null)
        {
            throw new WrongKeyException("The key of a served database belongs to its server. Connect without GloOptions.Key.");
        }

        (_server, Options) = (server, options);
        _token = TokenOf(options);
        _headers = new Metadata { { "authorization", $"Bearer {_token}" } };
        var handler = new ProxyHandler(HandlerFor(server, options));
        _http = new HttpClient(handler) { BaseAddress = server, Timeout = Timeout.InfiniteTimeSpan };

        // With a handler instead of a client, gRPC would pause for up to two minutes after a failure to connect.
        _channel = GrpcChannel.ForAddress(server, new GrpcChannelOptions
        {
            HttpClient = _http,
            DisposeHttpClient = true,
            MaxReceiveMessageSize = null,
        });
        Service = new Rpc.Database.DatabaseClient(_channel);
    }

    public ServerFeatures Features { get; } = new();

    public IDatabaseOptions Options { get; }

    public Rpc.Database.DatabaseClient Service { get; }

    public int TimeoutMs => (int)Options.ConnectionTimeout.TotalMilliseconds;

    public CallOptions CallOptions(CancellationToken token = default) => new(_headers, cancellationToken: token);

    public SessionCall StartSession(Heartbeat heartbeat) => new(_http, _token, heartbeat, _closed.Token);

    public IOException Silence() => new($"It has been silent for {Options.ConnectionTimeout.TotalSeconds:0.#} seconds.");

    /// <summary>Makes a call that has one answer.</summary>
    public async ValueTask<T> AskAsync<TRequest, T>(
        Func<TRequest, CallOptions, AsyncUnaryCall<T>> method, TRequest request, Call call, DateTime? deadline = null)
    {
        try
        {
            using var asking = method(request, new CallOptions(_headers, deadline, call.Token));
            return await call.Uncancellable.Wait(asking.ResponseAsync).ConfigureAwait(false);
        }
        catch (Exception exception) when (IsTransport(exception))
        {
            throw Translate(exception, call.Token);
        }
    }

    public static bool IsTransport(Exception exception) =>
        exception is RpcException or ObjectDisposedException or IOException or HttpRequestException;

    public Exception Translate(Exception exception, CancellationToken token) => exception switch
    {
        _ when token.IsCancellationRequested => new OperationCanceledException(token),
        _ when ((exception as RpcException)?.Status.DebugException ?? exception) is BodyLimitException limit =>
            new ConnectionException($"The call to the GloServer at {_server} was cut off. {limit.Message}", exception),
        ObjectDisposedException => StoreErrors.Closed(),
        RpcException refusal when refusal.Trailers.GetValueBytes(WireErrors.Trailer) is { } error =>
            Rpc.Error.Parser.ParseFrom(error).ToException(token),
        RpcException { StatusCode: StatusCode.ResourceExhausted, Status.DebugException: null } => new LimitExceededException(
            $"The request is larger than the server at {_server} takes. Send less in one call, or raise its MaxMessageMB."),
        RpcException { StatusCode: StatusCode.Unimplemented } => new ConnectionException(
            $"What answers at {_server} is no GloServer of this version. Check the address and the port.", exception),
        _ => new ConnectionException(
            $"The GloServer at {_server} cannot be reached: {ReasonOf(exception)} "
            + "Check that it is running, and open a new session once it is.", exception),
    };

    /// <summary>Keeps the link open for a moment, until a stream has ended.</summary>
    public void Linger(Task closed)
    {
        lock (_closing)
        {
            _closing.RemoveWhere(task => task.IsCompleted);
            _closing.Add(closed);
        }
    }

    public void Dispose()
    {
        Task[] closing;
        lock (_closing)
        {
            closing = [.. _closing];
        }

        Task.WaitAll(closing, CloseTimeout);
        _closed.Cancel();
        _channel.Dispose();
    }

    private static string ReasonOf(Exception exception) =>
        (exception is RpcException { Status: var status }
            ? status.DebugException?.GetBaseException().Message ?? status.Detail
            : exception.GetBaseException().Message).TrimEnd('.') + ".";

    private static string TokenOf(IDatabaseOptions options) =>
        (options.Token ?? Environment.GetEnvironmentVariable(TokenVariable))?.Trim() switch
        {
            null or "" => throw new AccessDeniedException(
                $"A GloServer needs a token. Set {TokenVariable}, GloOptions.Token or TokenFile in DB.ini. "
                + "A server that was given none has written one to glo.token in its BasePath."),
            var token when token.AsSpan().ContainsAnyExceptInRange('!', '~') => throw new AccessDeniedException(
                "The token has a space, a control character or a letter beyond ASCII, which no token has. Copy it again."),
            var token => token,
        };

    private static SocketsHttpHandler HandlerFor(Uri server, IDatabaseOptions options) => new()
    {
        ConnectTimeout = options.ConnectionTimeout,
        KeepAlivePingDelay = options.ConnectionTimeout / 2,
        KeepAlivePingTimeout = options.ConnectionTimeout / 2,
        KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
        EnableMultipleHttp2Connections = true,
        InitialHttp2StreamWindowSize = 4 * 1024 * 1024,
        AllowAutoRedirect = false,
        UseProxy = !server.IsLoopback,
        SslOptions = new SslClientAuthenticationOptions
        {
            CertificateChainPolicy = options.TrustedCertificate is not { } trusted ? null : new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                CustomTrustStore = { trusted },
                RevocationMode = X509RevocationMode.NoCheck,
            },
        },
    };
}
