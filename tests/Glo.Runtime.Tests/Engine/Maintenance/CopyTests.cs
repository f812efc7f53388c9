using Glo.Model;
using Glo.Storage;

namespace Glo.Tests.Maintenance;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class CopyTests : IDisposable
{
    private const int SharingViolation = unchecked((int)0x80070020);

    private readonly TempFolder _folder = new();
    private readonly GloDatabase _database;

    public CopyTests()
    {
        _database = Open("db");
        Library.Fill(_database, 40);
    }

    public void Dispose()
    {
        _database.Dispose();
        _folder.Dispose();
    }

    [Test]
    public void ABackupThatAPowerCutEndsIsWholeOrRefusedAndOneThatReturnedIsWhole([Values] bool defersFlushes)
    {
        var (target, random) = (new MemoryFolder { DefersFlushes = defersFlushes }, new Random(1));
        List<MemoryFolder> cuts = [];
        bool hasBegun = false;
        target.Before = (operation, _) =>
        {
            hasBegun |= operation == "write";
            cuts.AddRange(Enumerable.Range(0, hasBegun ? 4 : 0).Select(_ => target.AfterPowerCut(random)));
        };
        BackUpTo(target);

        var byWhole = cuts.ToLookup(cut => cut.List().Contains(StoreFiles.DataName));
        Assert.That(byWhole[false], Is.Not.Empty);
        foreach (var cut in byWhole[false])
        {
            Assert.That(() => Read(cut), Throws.TypeOf<GloException>().With.Message.Contains("unfinished backup"));
        }

        var whole = byWhole[true].Concat(Enumerable.Range(0, 12).Select(_ => target.AfterPowerCut(random)));
        Assert.That(whole.Select(Read), Is.All.EqualTo(Library.Read(_database)));
    }

    [Test]
    public void ACancelledBackupIsRefusedAndCanBeMadeAgain()
    {
        using var cancellation = new CancellationTokenSource();
        Assert.That(() => _database.Backup(_folder.File("backup"), new Reporter(_ => cancellation.Cancel()), cancellation.Token),
            Throws.InstanceOf<OperationCanceledException>());
        Assert.That(() => Open("backup"), Throws.TypeOf<GloException>().With.Message.Contains("unfinished backup"));

        File.WriteAllText(_folder.File("backup/._glo.lock"), "");
        _database.Backup(_folder.File("backup"));

        using var restored = Open("backup");
        Assert.That(Library.Read(restored), Is.EqualTo(Library.Read(_database)));
    }

    [Test]
    public void ADownloadThatEndsEarlyIsNoBackup()
    {
        MemoryFolder whole = new(), target = new();
        BackUpTo(whole);
        byte[] received = whole[StoreFiles.DataName].Bytes[..^1];

        Assert.That(() => StoreFolder.CreateCopy(target, (file, _) => file.Write(received, 0)),
            Throws.TypeOf<CorruptDataException>());
        Assert.That(target.List(), Is.EqualTo((string[])[StoreFolder.UnfinishedName]));
    }

    [Test]
    public void ARenameThatAScannerBlocksIsTriedAgain([Values] bool isBackup)
    {
        var target = new MemoryFolder();
        int blocks = 3;
        target.Before = (operation, name) =>
        {
            if (operation == "entry" && target.List().Contains(name) && blocks-- > 0)
            {
                throw new IOException("The file is being used by another process.", SharingViolation);
            }
        };

        if (isBackup)
        {
            BackUpTo(target);
        }

        Assert.That(Read(target), Has.Count.EqualTo(isBackup ? Library.Read(_database).Count : 0));
        Assert.That(blocks, Is.Negative);
    }

    [TestCase(SharingViolation, 8191)]
    [TestCase(5, 0)]
    public void RetryingHasAnEndAndIsOnlyForBusyFiles(int error, int milliseconds)
    {
        int waited = 0;
        Assert.That(() => BusyFiles.Retry(() => throw new IOException("No.", error), pause => waited += pause),
            Throws.TypeOf<IOException>());
        Assert.That(waited, Is.EqualTo(milliseconds));
    }

    [Test]
    public void SalvageNeedsToWriteNothingToItsSource()
    {
        var expected = Library.Read(_database);
        _database.Dispose();
        File.Delete(_folder.File("db/glo.lock"));
        string[] before = Directory.GetFiles(_folder.File("db"));
        Array.ForEach(before, file => File.SetAttributes(file, FileAttributes.ReadOnly));

        GloDatabase.Salvage(_folder.File("db"), _folder.File("rescued"));

        Array.ForEach(before, file => File.SetAttributes(file, FileAttributes.Normal));
        Assert.That(Directory.GetFiles(_folder.File("db")), Is.EquivalentTo(before));
        using var rescued = Open("rescued");
        Assert.That(Library.Read(rescued), Is.EqualTo(expected));
    }

    private static List<string> Read(MemoryFolder folder)
    {
        using var database = GloDatabase.Open(folder, TestObjCreator.Instance, new StoreOptions());
        return Library.Read(database);
    }

    private void BackUpTo(MemoryFolder target) =>
        _database.Backup(target);

    private GloDatabase Open(string name) => GloDatabase.Open(_folder.File(name), TestObjCreator.Instance);
}
