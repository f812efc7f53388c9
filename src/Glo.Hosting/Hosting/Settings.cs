using System.Globalization;
using Glo.Model;

namespace Glo.Hosting;

/// <summary>One value that a person has set, with where they set it.</summary>
internal sealed record Setting(string Key, string Value, string Where)
{
    public GloException Invalid(string problem) => new($"{Where}: {Key} {problem}");

    public long Number(long min, long max) =>
        long.TryParse(Value, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long number)
        && number >= min && number <= max
            ? number
            : throw Invalid($"is '{Value}', and must be a whole number from {min} to {max}.");

    public long Megabytes(long max) => Number(1, max) * 1024 * 1024;

    public TimeSpan Seconds(long min) => TimeSpan.FromSeconds(Number(min, max: 86_400));
}

/// <summary>One section of settings. Letter case does not matter in its keys.</summary>
/// <param name="name">The section's name, as it was written.</param>
/// <param name="where">Where it starts.</param>
/// <param name="folder">What relative paths start from.</param>
internal sealed class Settings(string name, string where, string folder)
{
    private readonly OrderedDictionary<string, Setting> _settings = new(StringComparer.OrdinalIgnoreCase);

    public string Name => name;

    public string Folder => folder;

    public IEnumerable<Setting> All => _settings.Values;

    /// <summary>Null if it is missing or empty.</summary>
    public Setting? this[string key] => _settings.GetValueOrDefault(key) is { Value: not "" } setting ? setting : null;

    public GloException Invalid(string problem) => new($"{where}: [{name}] {problem}");

    public void Add(Setting setting)
    {
        if (!_settings.TryAdd(setting.Key, setting))
        {
            throw setting.Invalid($"was already set at {_settings[setting.Key].Where}. Remove one of the two.");
        }
    }

    /// <summary>A file from Windows separates its folders with backslashes.</summary>
    public string PathOf(Setting setting) => setting.Value.Contains(';', StringComparison.Ordinal)
        ? throw setting.Invalid("has a ; in its path. Put a space before a comment.")
        : Path.GetFullPath(setting.Value.Replace('\\', Path.DirectorySeparatorChar), folder);

    /// <exception cref="GloException">The section has a key that is not among these.</exception>
    public void Allow(params string[] keys)
    {
        if (All.FirstOrDefault(setting => !keys.Contains(setting.Key, StringComparer.OrdinalIgnoreCase)) is { } unknown)
        {
            string? nearest = Spelling.Nearest(unknown.Key, keys);
            throw unknown.Invalid($"is no key of [{name}]. Did you mean {nearest}? The keys are {string.Join(", ", keys)}.");
        }
    }

    /// <summary>Reads a file that a setting names, and blames the setting if that fails.</summary>
    public T Load<T>(Setting setting, Func<string, T> load)
    {
        try
        {
            return load(PathOf(setting));
        }
        catch (Exception exception) when (exception is GloException or IOException or UnauthorizedAccessException
            or System.Security.Cryptography.CryptographicException)
        {
            throw setting.Invalid($"names '{PathOf(setting)}', which cannot be read: {exception.Message}");
        }
    }
}
