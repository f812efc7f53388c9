using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace Glo.Tests;

/// <summary>
/// A throwaway PostgreSQL on a free loopback port. PostgreSQL refuses to run as root, so root runs it as nobody.
/// </summary>
internal sealed class PostgresCluster : IDisposable
{
    private static readonly Lazy<PostgresCluster> Common =
        new(() => Create("fsync=off", "max_connections=400", "shared_buffers=64MB", "shared_preload_libraries=plpgsql"));

    private readonly DirectoryInfo _folder;
    private Process? _server;

    private PostgresCluster(string? parent)
    {
        _folder = parent is null
            ? Directory.CreateTempSubdirectory("glo-pg-")
            : Directory.CreateDirectory(Path.Combine(parent, $"glo-pg-{Guid.NewGuid():N}"));
        if (!OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess)
        {
            Process.Start("chown", ["nobody", _folder.FullName]).WaitForExit();
        }

        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        Port = ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    /// <summary>The folder of initdb, if PostgreSQL is installed.</summary>
    public static string? Programs { get; } = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Concat(Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql").OrderDescending()
            .Select(version => $"{version}/bin") : [])
        .Select(folder => new FileInfo(Path.Combine(folder, OperatingSystem.IsWindows() ? "initdb.exe" : "initdb")))
        .Where(file => file.Exists)
        .Select(file => Path.GetDirectoryName((file.ResolveLinkTarget(returnFinalTarget: true) ?? file).FullName))
        .FirstOrDefault();

    /// <summary>The server that all who need none of their own share, or null if there is none to be had.</summary>
    public static string? Shared => Environment.GetEnvironmentVariable("GLO_TEST_POSTGRES") is { Length: > 0 } given ? given
        : Programs is null ? null
        : Common.Value.ConnectionString;

    /// <summary>The shared server as a Unix socket's folder and port, if it has one of ours.</summary>
    public static string? SharedSocket => Shared is not null && Common.IsValueCreated && Common.Value.Sockets is { Length: > 0 }
        ? $"{Common.Value.Sockets}:{Common.Value.Port}"
        : null;

    public int Port { get; }

    public string ConnectionString => $"Host=127.0.0.1:{Port};Username=glo;Database=postgres";

    /// <summary>The path of a socket must be short.</summary>
    private string Sockets => OperatingSystem.IsWindows() || _folder.FullName.Length > 80 ? "" : _folder.FullName;

    private string Data => Path.Combine(_folder.FullName, "data");

    public static PostgresCluster Create(params string[] settings) => CreateIn(parent: null, settings);

    public static PostgresCluster CreateIn(string? parent, params string[] settings)
    {
        var cluster = new PostgresCluster(parent);
        cluster.Run("initdb", "--no-sync", "--username=glo", "--auth=trust", "--encoding=UTF8", "--no-locale", cluster.Data);
        cluster.Start(settings);
        return cluster;
    }

    public static void StopShared()
    {
        if (Common.IsValueCreated)
        {
            Common.Value.Dispose();
        }
    }

    public static object? Ask(string connectionString, string sql)
    {
        using var connection = new NpgsqlConnection($"{connectionString};Pooling=false");
        using var command = new NpgsqlCommand(sql, connection);
        connection.Open();
        return command.ExecuteScalar();
    }

    /// <summary>Starts a standby, without which this one then acknowledges no commit.</summary>
    public PostgresCluster AddSynchronousStandby()
    {
        var standby = new PostgresCluster(parent: null);
        standby.Run(
            "pg_basebackup", "--no-sync", "--checkpoint=fast", "--write-recovery-conf", "--host=127.0.0.1", $"--port={Port}",
            "--username=glo", $"--pgdata={standby.Data}");
        standby.Start();
        Ask(ConnectionString, "alter system set synchronous_standby_names = '*'");
        Ask(ConnectionString, "select pg_reload_conf()");
        Await(() => Ask(ConnectionString, "select sync_state from pg_stat_replication") is "sync");
        return standby;
    }

    public void Start(params string[] settings)
    {
        string[] all =
        [
            $"port={Port}", "listen_addresses=127.0.0.1", $"unix_socket_directories={Sockets}", "logging_collector=on",
            .. settings,
        ];
        _server = Launch("postgres", ["-D", Data, .. all.SelectMany(setting => (string[])["-c", setting])]);
        Await(() =>
        {
            try
            {
                return Ask(ConnectionString, "select 1") is 1;
            }
            catch (NpgsqlException) when (!_server.HasExited)
            {
                return false;
            }
        });
    }

    public void Promote() => Ask(ConnectionString, "select pg_promote()");

    /// <summary>Kills every process of it at once, as a machine that fails would.</summary>
    public void Kill()
    {
        _server?.Kill(entireProcessTree: true);
        _server?.WaitForExit();
    }

    public void Dispose()
    {
        // Unlike a kill, this frees its shared memory.
        if (_server is { HasExited: false })
        {
            Run("pg_ctl", "stop", "--mode=immediate", "-D", Data);
        }

        _server?.Dispose();
        _folder.Delete(recursive: true);
    }

    public void Run(string program, params string[] arguments)
    {
        using var process = Launch(program, arguments);
        var errors = process.StandardError.ReadToEndAsync();
        process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        _ = process.ExitCode == 0 ? 0 : throw new InvalidOperationException($"{program} failed: {errors.Result}");
    }

    private static void Await(Func<bool> condition)
    {
        if (!SpinWait.SpinUntil(condition, TimeSpan.FromSeconds(60)))
        {
            throw new TimeoutException("PostgreSQL did not get ready.");
        }
    }

    private Process Launch(string program, string[] arguments) => Process.Start(
        new ProcessStartInfo(Path.Combine(Programs!, program), arguments)
        {
            UserName = !OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess ? "nobody" : "",
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
}
