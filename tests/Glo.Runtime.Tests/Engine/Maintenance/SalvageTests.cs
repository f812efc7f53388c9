using Glo.Common;
using Glo.Embedded;
using Glo.Model;
using Glo.Storage;

namespace Glo.Tests.Maintenance;

internal sealed class SalvageTests
{
    [Test]
    public void ASoundDatabaseIsSavedWholeAndLeftUntouched([Values] bool isEncrypted)
    {
        using TempFolder source = new(), target = new();
        var options = new GloOptions { Key = isEncrypted ? GloKey.FromBytes(new byte[32]) : null };
        List<string> expected;
        using (var database = GloDatabase.Open(source.Path, TestObjCreator.Instance, options))
        {
            Library.Fill(database, 100);
            expected = Library.Read(database);
        }

        var files = source.Contents();
        using var cancellation = new CancellationTokenSource();
        Assert.That(
            () => GloDatabase.Salvage(
                source.Path, target.Path, options.Key, new Reporter(_ => cancellation.Cancel()), cancellation.Token),
            Throws.InstanceOf<OperationCanceledException>());
        var report = GloDatabase.Salvage(source.Path, target.Path, options.Key);

        using var saved = GloDatabase.Open(target.Path, TestObjCreator.Instance, options);
        Assert.That((report.SavedObjects, report.LostObjects.Count, report.Findings.Count), Is.EqualTo((402L, 0, 0)));
        Assert.That(Library.Read(saved), Is.EqualTo(expected));
        Assert.That(source.Contents(), Is.EqualTo(files));
        Backend.Check(saved);
    }

    [Test]
    public void CommitsThatAreOnlyInTheLogAreSaved()
    {
        var folder = new MemoryFolder();
        using var database =
            GloDatabase.Open(folder, TestObjCreator.Instance, new StoreOptions { CheckpointsInBackground = false });
        Library.Fill(database, 100);

        using var saved = Salvaged(folder.AfterPowerCut(new Random(1)), out var report);

        Assert.That(report.Findings, Is.Empty);
        Assert.That(Library.Read(saved), Is.EqualTo(Library.Read(database)));
    }

    [Test]
    public void WhicheverPageIsDamagedEveryObjectIsSavedOrItsLossIsTold([Values] bool isUnreadable)
    {
        var folder = new MemoryFolder();
        Dictionary<ObjId, string> titles;
        using (var database = GloDatabase.Open(folder, TestObjCreator.Instance, new StoreOptions()))
        {
            Library.Fill(database, 200);
            titles = database.OpenSession().All<Album>().AsEnumerable().ToDictionary(album => album.ObjId, album => album.Title);
        }

        int losses = 0;
        for (long offset = 100; offset < folder[StoreFiles.DataName].Length; offset += 4096)
        {
            var damaged = folder.AfterPowerCut(new Random(1));
            damaged[StoreFiles.DataName].FlipBit(offset);
            damaged[StoreFiles.DataName].BadSector = isUnreadable ? offset : null;

            using var saved = Salvaged(damaged, out var report);

            Backend.Check(saved);
            var albums = saved.OpenSession().All<Album>().ToList();
            Assert.That(albums.Where(album => titles[album.ObjId] != album.Title), Is.Empty);
            Assert.That(
                titles.Keys.Except(albums.Select(album => album.ObjId)), Is.SubsetOf(report.LostObjects), $"offset {offset}");
            Assert.That(
                report.SavedObjects, report.Findings.Count == 0 ? Is.EqualTo(802) : Is.GreaterThan(500), $"offset {offset}");
            losses += report.SavedObjects < 802 ? 1 : 0;
        }

        Assert.That(losses, Is.GreaterThan(5));
    }

    private static GloDatabase Salvaged(MemoryFolder damaged, out SalvageReport report)
    {
        var target = new MemoryFolder();
        report = Salvage.Run(damaged, target, null, new ProgressMeter(null, default));
        return GloDatabase.Open(target, TestObjCreator.Instance, new StoreOptions());
    }
}
