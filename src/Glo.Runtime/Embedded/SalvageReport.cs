namespace Glo;

/// <summary>What a salvage saved and what it could not.</summary>
public sealed class SalvageReport
{
    internal SalvageReport(long savedObjects, IReadOnlyList<ObjId> lostObjects, IReadOnlyList<string> findings) =>
        (SavedObjects, LostObjects, Findings) = (savedObjects, lostObjects, findings);

    /// <summary>How many objects the new database has.</summary>
    public long SavedObjects { get; }

    /// <summary>
    /// The lost objects that a reference or an index still named. <see cref="Findings"/> counts the others too.
    /// </summary>
    public IReadOnlyList<ObjId> LostObjects { get; }

    /// <summary>A sentence for each loss and each repair. If there are none, and no lost objects, nothing was lost.</summary>
    public IReadOnlyList<string> Findings { get; }
}
