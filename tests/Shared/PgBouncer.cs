using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Glo.Tests;

/// <summary>A throwaway PgBouncer on a free loopback port. By default it is in session mode, with 20 connections.</summary>
internal sealed class PgBouncer : IDisposable
{
    private static readonly string? Program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Append("/usr/sbin").Select(folder => Path.Combine(folder, "pgbouncer")).FirstOrDefault(File.Exists);

    private readonly TempFolder _folder;
    private readonly Process _process;

    public PgBouncer(int serverPort)
    {
        string program = Program ?? throw new IgnoreException("Install PgBouncer.");
        using (var probe = new TcpListener(IPAddress.Loopback, 0))
        {
            probe.Start();
            Port = ((IPEndPoint)probe.LocalEndpoint).Port;
        }

        _folder = new TempFolder();
        File.WriteAllText(_folder.File("users.txt"), "\"glo\" \"\"\n");
        File.WriteAllText(_folder.File("pgbouncer.ini"), $"""
            [databases]
            * = host=127.0.0.1 port={serverPort}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {Port}
            unix_socket_dir =
            auth_type = trust
            auth_file = {_folder.File("users.txt")}
            """);

        // It refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["--user=nobody"] : [];
        _process = Process.Start(program, ["--quiet", .. user, _folder.File("pgbouncer.ini")]);
        Eventually.Holds(() => _process.HasExited || IsListening());
        Assert.That(_process.HasExited, Is.False, "PgBouncer did not start.");
    }

    public int Port { get; }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _folder.Dispose();
    }

    private bool IsListening()
    {
        try
        {
            using var client = new TcpClient("127.0.0.1", Port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
