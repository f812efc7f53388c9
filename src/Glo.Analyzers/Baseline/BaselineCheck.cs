using System.Collections.Immutable;
using Glo.Generators.Reading;
using Glo.Generators.Reading.Members;
using Glo.Generators.Schemas;
using Glo.Model;
using Microsoft.CodeAnalysis.Text;

namespace Glo.Analyzers.Baseline;

/// <summary>Compares one .ini file with the generated schema of its name, and finds a location for each error.</summary>
internal sealed class BaselineCheck
{
    private readonly string _path;
    private readonly SourceText _text;
    private readonly ILookup<string?, UnsafeChange> _changesByTypeId;

    public BaselineCheck(AdditionalText file, Compilation compilation, CancellationToken cancellation)
    {
        _path = file.Path;
        _text = file.GetText(cancellation) ?? SourceText.From("");
        var name = Path.GetFileNameWithoutExtension(_path);
        var schema = compilation.Assembly.Attributes(GloAttributes.SchemaText)
            .FirstOrDefault(found => name.Equals(found.Argument<string>(0), StringComparison.OrdinalIgnoreCase));
        var changes = schema is null ? FindLostSchema(name, compilation) : Compare(schema.Argument<string>(1) ?? "");
        var ids = schema is null || changes.Count == 0 ? [] : OwnTypeIds(schema.Argument<string>(0)!, compilation);
        _changesByTypeId = changes.ToLookup(change => change.Type is { } type && ids.TryGetValue(type, out var id) ? id : null);
    }

    /// <summary>The errors that have no location in the project's source.</summary>
    public IEnumerable<Diagnostic> InFile() => _changesByTypeId[null].Select(change =>
    {
        var span = _text.Lines[change.Line - 1].Span;
        return Diagnostic.Create(
            change.Rule, Location.Create(_path, span, _text.Lines.GetLinePositionSpan(span)), change.Arguments);
    });

    public IEnumerable<Diagnostic> On(INamedTypeSymbol type) => _changesByTypeId[type.Id()].Select(change =>
    {
        var member = StateFinder.Find(type).Find(slot => slot.IsStored && slot.StoredName == change.Member)?.Symbol;
        var properties = ImmutableDictionary<string, string?>.Empty;
        if (change.FormerName is not null && (member is not null || change.Member is null))
        {
            properties = properties.Add(BaselineRules.FormerNameProperty, change.FormerName);
        }

        return Diagnostic.Create(change.Rule, (member ?? type).Location(), properties, change.Arguments);
    });

    // Stored names are unique only within a schema.
    private static Dictionary<string, string> OwnTypeIds(string schema, Compilation compilation) =>
        new SchemaBuilder(AssemblyReader.Read(compilation), AssemblyReader.Exports(compilation.Assembly), locate: _ => null)
            .Entries(schema)
            .Where(entry => entry.Assembly == compilation.Assembly.Name)
            .ToDictionary(entry => entry.StoredName, entry => entry.Id);

    private List<UnsafeChange> Compare(string present)
    {
        var ids = PermanentIds.OfNewDatabase();
        TypeSectionReader released;
        try
        {
            released = new BaselineFile(_text).ReadTypes(ids);
        }
        catch (BaselineException error)
        {
            return [new(BaselineRules.Unreadable, error.Line, Path.GetFileName(_path), error.Line, error.Message)];
        }

        try
        {
            return BaselineComparison.Compare(released, ids, new BaselineFile(SourceText.From(present)));
        }
        catch (GloException)
        {
            // The generated schema exceeds a limit. That is no fault of the baseline, and a database reports it at open.
            return [];
        }
    }

    private List<UnsafeChange> FindLostSchema(string name, Compilation compilation)
    {
        string? schema;
        try
        {
            var file = new BaselineFile(_text);
            file.ReadTypes(PermanentIds.OfNewDatabase());
            schema = file.Name;
        }
        catch (BaselineException)
        {
            // The file serves something else, as DB.ini does.
            return [];
        }

        // A schema with errors of its own has no text, but it has a creator. So has that of a referenced project.
        var isLost = name.Equals(schema, StringComparison.OrdinalIgnoreCase)
            && compilation.GetTypesByMetadataName(schema + "ObjCreator").IsEmpty;
        return isLost ? [new(BaselineRules.SchemaRemoved, Line: 1, Path.GetFileName(_path), schema!)] : [];
    }
}
