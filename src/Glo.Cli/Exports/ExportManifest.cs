using System.Globalization;
using Glo.Hosting;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Cli;

/// <summary>Export.ini: all of an export but its schema and objects. It is written last, so it marks a complete one.</summary>
/// <param name="Form">The form of the tables.</param>
/// <param name="Plan">The schema, the ids and the migrations.</param>
/// <param name="Counts">How many objects each class has, by its id. It shows a table that was cut short.</param>
/// <param name="BlobBytes">The length of all blobs together, which shows one that was cut short.</param>
internal sealed record ExportManifest(TableForm Form, RestorePlan Plan, IReadOnlyDictionary<int, long> Counts, long BlobBytes)
{
    public const string FileName = "Export.ini", SchemaName = "Schema.ini", BlobFolder = "blobs";

    private const int Format = 1;
    private const int MaxBytes = 16 * 1024 * 1024;

    public static ExportManifest Read(string folder)
    {
        string path = Path.Combine(folder, FileName);
        var file = File.Exists(path) ? IniFile.Read(path, MaxBytes) : throw new GloException(Directory.Exists(folder)
            ? $"'{folder}' has no {FileName}, so it is no export, or one that did not finish. Run glo export again."
            : $"There is no folder '{folder}'. Give one that glo export has written.");
        var head = file["Export"] ?? throw new GloException($"'{path}' has no [Export] section. Run glo export again.");
        if (Required("Format").Number(1, int.MaxValue) > Format)
        {
            throw Required("Format").Invalid($"is newer than {Format}, the latest that this Glo reads. Update Glo.");
        }

        head.Allow("Format", "Tables", "LastObjectID", "BlobBytes");
        var plan = new RestorePlan(
            TextFile.Read(Path.Combine(folder, SchemaName), MaxBytes),
            [.. All("Classes").Select(type => (Uri.UnescapeDataString(type.Value), IdOf(type)))],
            [.. All("Migrations").Select(migration => Uri.UnescapeDataString(migration.Value))],
            Required("LastObjectID").Number(0, ObjId.MaxCounter - 1));
        var tables = Required("Tables");
        var form = TableForm.Named(tables.Value) ?? throw tables.Invalid($"must be {string.Join(" or ", TableForm.Names)}.");
        var counts = All("Counts").DistinctBy(IdOf).ToDictionary(IdOf, count => count.Number(0, long.MaxValue));
        return new ExportManifest(form, plan, counts, Required("BlobBytes").Number(0, long.MaxValue));

        Setting Required(string key) => head[key] ?? throw head.Invalid($"has no {key}.");

        IEnumerable<Setting> All(string section) => file[section]?.All ?? [];

        static int IdOf(Setting setting) => (int)(setting with { Value = setting.Key }).Number(1, ObjId.MaxClassId);
    }

    public static string BlobPath(long id) => string.Create(CultureInfo.InvariantCulture, $"{BlobFolder}/{id}.bin");

    /// <summary>The class's name, with its id if a file system would refuse the name or confuse it with another.</summary>
    public static string TableName(ClassSchema type, DatabaseSchema schema, TableForm form)
    {
        string name = string.Concat(type.Name.Take(100).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
        bool isDevice =
            name.ToUpperInvariant() is "CON" or "PRN" or "AUX" or "NUL" or ['C', 'O', 'M', <= '9'] or ['L', 'P', 'T', <= '9'];
        bool isUnique = schema.Classes.Count(other => other.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) == 1;
        bool isPlain = name == type.Name && !isDevice && isUnique;
        return $"{name}{(isPlain ? "" : $"-{type.Id}")}.{form.Name}";
    }

    public override string ToString() => string.Join('\n',
    [
        "[Export]", $"Format={Format}", $"Tables={Form.Name}", $"LastObjectID={Plan.LastId}", $"BlobBytes={BlobBytes}",
        "", "[Classes]", .. Plan.Classes.Select(type => $"{type.Id}={Uri.EscapeDataString(type.Name)}"),
        "", "[Counts]", .. Counts.OrderBy(count => count.Key).Select(count => $"{count.Key}={count.Value}"),
        "", "[Migrations]",
        .. Plan.Migrations.Order(StringComparer.Ordinal).Select((name, i) => $"{i + 1}={Uri.EscapeDataString(name)}"),
    ]) + "\n";
}
