using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;

namespace Glo.Tests.Server;

/// <summary>A throwaway nginx on a free loopback port, with the configuration of the manual.</summary>
internal sealed partial class Nginx : IDisposable
{
    private static readonly string? Program = $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
        .Split(Path.PathSeparator).Select(folder => Path.Combine(folder, "nginx")).FirstOrDefault(File.Exists);

    private readonly TempFolder _folder;
    private readonly Process _process;

    /// <param name="serverPort">Where it passes calls to.</param>
    /// <param name="settings">Further directives for its <c>http</c> block.</param>
    /// <param name="without">A directive of the manual to leave out.</param>
    public Nginx(int serverPort, string settings = "", string? without = null)
    {
        if (Program is null)
        {
            Assert.Ignore("nginx is not installed.");
        }

        (_folder, Port, Certificate) = (new TempFolder(), FreePort(), TestCertificate.Create(out string key));
        Directory.CreateDirectory(_folder.Path);
        File.WriteAllText(_folder.File("server.crt"), Certificate.ExportCertificatePem());
        File.WriteAllText(_folder.File("server.key"), key);
        var server = ServerBlock(serverPort).Split('\n')
            .Where(line => without is null || !line.Contains(without, StringComparison.Ordinal));
        File.WriteAllText(_folder.File("nginx.conf"), $$"""
            daemon off;
            master_process off;
            pid nginx.pid;
            events { worker_connections 768; }
            http {
                access_log off;
                client_body_temp_path body;
                proxy_temp_path proxy;
                fastcgi_temp_path fastcgi;
                uwsgi_temp_path uwsgi;
                scgi_temp_path scgi;
                {{settings}}
                {{string.Join('\n', server)}}
            }
            """);
        _process = Process.Start(Program, ["-p", _folder.Path, "-c", "nginx.conf", "-e", _folder.File("error.log")]);

        // It writes its id once it listens.
        Eventually.Holds(() => File.Exists(_folder.File("nginx.pid")) || _process.HasExited);
        Assert.That(_process.HasExited, Is.False, () => File.ReadAllText(_folder.File("error.log")));
    }

    public int Port { get; }

    public X509Certificate2 Certificate { get; }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        Certificate.Dispose();
        _folder.Dispose();
    }

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    [GeneratedRegex("```nginx(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Sample();

    private string ServerBlock(int serverPort)
    {
        string block = Sample().Match(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Server", "server.md")))
            .Groups[1].Value;
        Assert.That(block, Does.Contain("listen 443 ").And.Contain("//127.0.0.1:4000;"));
        return block.Replace("listen 443 ", $"listen 127.0.0.1:{Port} ", StringComparison.Ordinal)
            .Replace(":4000;", $":{serverPort};", StringComparison.Ordinal)
            .Replace("/etc/glo/", "", StringComparison.Ordinal);
    }
}
