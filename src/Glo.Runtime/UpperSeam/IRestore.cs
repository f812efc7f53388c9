using Glo.Model;

namespace Glo.UpperSeam;

/// <summary>What a database that is imported starts from, besides its objects.</summary>
/// <param name="SchemaText">Its schema.</param>
/// <param name="Classes">The ids of its classes.</param>
/// <param name="Migrations">The migrations that it has had.</param>
/// <param name="LastId">The last counter that it has given.</param>
internal sealed record RestorePlan(
    string SchemaText, IReadOnlyList<(string Name, int Id)> Classes, IReadOnlyList<string> Migrations, long LastId)
{
    public CatalogEntry ToEntry()
    {
        var ids = PermanentIds.OfImport(Classes, Migrations);
        return new(SchemaText, SchemaReader.Read(SchemaText, ids), ids);
    }
}

/// <summary>Fills a new database. No program can open it before the end, and another import would start it again.</summary>
internal interface IRestore : IDisposable
{
    /// <summary>Adds objects, each with its expected revision as its own. They may refer to ones that come later.</summary>
    ValueTask AddAsync(WriteBatch batch, Call call);

    /// <summary>Verifies the references, and makes it a database.</summary>
    ValueTask FinishAsync(Call call);
}
