using System.Security.Cryptography.X509Certificates;
using Glo.UpperSeam;
using Microsoft.Extensions.Configuration;

namespace Glo.Hosting;

/// <summary>Where an application's database is and how it is opened, from DB.ini or from configuration.</summary>
internal sealed record DatabaseSettings(IBackend Backend, GloOptions Options)
{
    public static DatabaseSettings FromIni(string? path)
    {
        var file = IniFile.ReadDatabaseFile(path);
        var section = file["Database"]
            ?? throw new GloException($"'{file.Path}' has no [Database] section. Add one, with Location= and a folder or a URL.");
        return From(section);
    }

    public static DatabaseSettings From(IConfiguration configuration, string folder)
    {
        var settings = new Settings((configuration as IConfigurationSection)?.Path ?? "Glo", "The configuration", folder);
        foreach (var child in configuration.GetChildren())
        {
            settings.Add(new Setting(child.Key, child.Value?.Trim() ?? "", $"The configuration at {child.Path}"));
        }

        return From(settings);
    }

    public static string ReadToken(string path) => TextFile.Read(path, maxBytes: 4096).Trim();

    /// <summary>Reads the keys that [Database] shares with a server's [Base.Name] sections.</summary>
    public static void ReadStorage(Settings section, GloOptions options)
    {
        options.CacheSize = section["CacheSizeMB"]?.Megabytes(max: 1 << 24) ?? options.CacheSize;
        options.TransactionLimit = section["MaxTransactionMB"]?.Megabytes(max: 1 << 24) ?? options.TransactionLimit;
        options.WatchBacklog = (int?)section["WatchBacklog"]?.Number(1, int.MaxValue) ?? options.WatchBacklog;
        options.Key = section["PassphraseFile"] is { } file ? section.Load(file, ReadPassphrase) : options.Key;
    }

    public static GloKey ReadPassphrase(string path) =>
        TextFile.Read(path, maxBytes: 4096).TrimEnd('\r', '\n') is [_, ..] passphrase
            ? GloKey.FromPassphrase(passphrase)
            : throw new GloException($"'{path}' is empty. Write the passphrase into it.");

    private static DatabaseSettings From(Settings section)
    {
        section.Allow(
            "Location", "Token", "TokenFile", "TrustedCertificate", "TimeOutSec", "LockTimeOutSec", "CacheSizeMB",
            "MaxTransactionMB", "WatchBacklog", "PassphraseFile");
        var location = section["Location"] ?? throw section.Invalid("has no Location. Give a folder or a URL.");
        var backend = Backends.Of(location, section);
        var options = new GloOptions();
        ReadStorage(section, options);
        options.LockTimeout = section["LockTimeOutSec"]?.Seconds(min: 0) ?? options.LockTimeout;
        options.ConnectionTimeout = section["TimeOutSec"]?.Seconds(min: 2) ?? options.ConnectionTimeout;
        if (backend is Client.ServerBackend)
        {
            options.Token = section["Token"]?.Value ?? (section["TokenFile"] is { } file ? section.Load(file, ReadToken) : null);
            options.TrustedCertificate = section["TrustedCertificate"] is { } trusted
                ? section.Load(trusted, X509CertificateLoader.LoadCertificateFromFile)
                : null;
        }

        return new DatabaseSettings(backend, options);
    }
}
