using Glo.Engine;
using Glo.Storage;

namespace Glo.Embedded;

internal static class Salvage
{
    public static SalvageReport Run(string damagedPath, string newPath, GloKey? key, ProgressMeter meter) =>
        Run(new DiskFolder(damagedPath), new DiskFolder(newPath), key, meter);

    public static SalvageReport Run(IFolder damaged, IFolder target, GloKey? key, ProgressMeter meter)
    {
        List<string> findings = [];
        var pages = new PageSalvage(damaged, findings, meter);
        RecordSalvage? records = null;
        StoreErrors.Guard("salvage the database", () => pages.Into(target, key, (readable, sink) =>
        {
            records = new RecordSalvage(readable, sink, findings, meter);
            records.Run(pages.Missing);
        }));
        return new SalvageReport(records!.SavedCount, [.. records.Lost], findings);
    }
}
