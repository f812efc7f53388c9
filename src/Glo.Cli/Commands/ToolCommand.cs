using System.CommandLine;
using Glo.Embedded;
using Glo.Hosting;
using Glo.UpperSeam;

namespace Glo.Cli;

/// <summary>A command with examples for its help.</summary>
internal class ToolCommand(string name, string description, string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    /// <summary>An option that takes one of a few words.</summary>
    public static Option<string> Choice(string name, string description, string[] words, bool defaultsToFirst = false) =>
        new Option<string>(name) { Description = description, DefaultValueFactory = defaultsToFirst ? _ => words[0] : null }
            .AcceptOnlyFromAmong(words);
}

/// <summary>A command whose first argument is a database.</summary>
internal sealed class DatabaseCommand : ToolCommand
{
    /// <summary>The commands pass through the data once, so a larger cache would only take memory.</summary>
    private const long CacheSize = 32 * 1024 * 1024;

    private readonly Argument<string> _database =
        new("database") { Description = "A folder, a server's URL, a PostgreSQL location, or a DB.ini" };
    private readonly Option<string> _tokenFile =
        new("--token-file") { Description = "A file with the server's token, instead of GLO_TOKEN" };
    private readonly Option<string> _passphraseFile =
        new("--passphrase-file") { Description = "A file with an encrypted folder's passphrase, instead of GLO_PASSPHRASE" };

    public DatabaseCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        Add(_database);
        Add(_tokenFile);
        Add(_passphraseFile);
    }

    /// <summary>Sets the action, which runs on a thread of its own.</summary>
    public DatabaseCommand Does(Func<Invocation, ExitCode> action)
    {
        SetAction((parsed, token) => OwnThread.Run(() => (int)action(new Invocation(parsed, SettingsOf(parsed), token)), token));
        return this;
    }

    /// <summary>Sets an action that gets the open database.</summary>
    public DatabaseCommand Does(Action<Invocation, IDatabaseHost> action) => Does(call =>
    {
        using var host = call.Open();
        action(call, host);
        return ExitCode.Done;
    });

    private DatabaseSettings SettingsOf(ParseResult parsed)
    {
        string location = parsed.GetRequiredValue(_database);
        var settings = location.EndsWith(".ini", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(location)
            ? DatabaseSettings.FromIni(location)
            : new DatabaseSettings(Backends.Of(location, Environment.CurrentDirectory), new GloOptions { CacheSize = CacheSize });
        var options = settings.Options;
        options.Token = parsed.GetValue(_tokenFile) is { } tokenFile ? DatabaseSettings.ReadToken(tokenFile) : options.Token;
        options.Key = parsed.GetValue(_passphraseFile) is { } file ? DatabaseSettings.ReadPassphrase(file) : options.Key;
        if (settings.Backend is FolderBackend && Environment.GetEnvironmentVariable("GLO_PASSPHRASE") is [_, ..] passphrase)
        {
            options.Key ??= GloKey.FromPassphrase(passphrase);
        }

        return settings;
    }
}

/// <summary>One run of a command on a database.</summary>
internal sealed record Invocation(ParseResult Arguments, DatabaseSettings Settings, CancellationToken Token)
{
    public T? Value<T>(Option<T> option) => Arguments.GetValue(option);

    public T? Value<T>(Argument<T> argument) => Arguments.GetValue(argument);

    /// <summary>Opens the database with its stored schema, and never creates one.</summary>
    public IDatabaseHost Open() => Settings.Backend.Open(program: null, Settings.Options, Call.Async(Token)).Host;
}
