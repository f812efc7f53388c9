using System.Buffers.Binary;
using System.IO.Hashing;
using Glo.Model;

namespace Glo.Tests.Storage;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class FolderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Test]
    public void MissingFoldersAreMade()
    {
        string path = Path.Combine(_folder.Path, "a", "b ü");
        using (var database = GloDatabase.Open(path, TestObjCreator.Instance))
        {
            database.OpenSession().Store(new Account { Balance = 3 });
        }

        using var reopened = GloDatabase.Open(path, TestObjCreator.Instance);
        Assert.That(reopened.OpenSession().All<Account>().Single().Balance, Is.EqualTo(3));
    }

    [Test]
    public void AnInterruptedCreationAndStrayFilesCountAsEmpty()
    {
        File.WriteAllText(_folder.File("glo.data.new"), "half");
        string[] strays = [".DS_Store", "._glo.lock", "._.DS_Store", "Desktop.ini"];
        Array.ForEach(strays, name => File.WriteAllText(_folder.File(name), ""));
        Directory.CreateDirectory(_folder.File(".Trash-1000"));

        using var database = Open();
        Assert.That(database.OpenSession().All<Account>().Count(), Is.Zero);
    }

    [TestCase("glo.unfinished", 0)]
    [TestCase("glo.unfinished", 50_000)]
    [TestCase("glo.data.new", 50_000)]
    [TestCase("glo.scratch", 0)]
    public void AnUnfinishedCopyIsRefusedByNameAndLeftUntouched(string name, int length)
    {
        File.WriteAllBytes(_folder.File(name), new byte[length]);
        AssertRefusedAndUntouched($"unfinished backup or copy ({name})");
        Assert.That(() => GloDatabase.Salvage(_folder.Path, _folder.File("rescued")),
            Throws.TypeOf<GloException>().With.Message.Contains("unfinished backup"));
    }

    [Test]
    public void AFolderOfOtherFilesIsRefusedAndLeftUntouched()
    {
        File.WriteAllText(_folder.File("taxes.xlsx"), "precious");
        AssertRefusedAndUntouched("is no Glo database");
    }

    [Test]
    public void ADataFileOfAnotherProgramIsRefusedAndLeftUntouched()
    {
        File.WriteAllText(_folder.File("glo.data"), new string('x', 10_000));
        AssertRefusedAndUntouched("no Glo database");
    }

    [Test]
    public void ANewerFormatIsRefusedAndLeftUntouched([Values(1, 2)] int headersUpgraded)
    {
        Open().Dispose();
        File.Delete(_folder.File("glo.lock"));
        byte[] data = File.ReadAllBytes(_folder.File("glo.data"));
        for (int header = 0; header < headersUpgraded; header++)
        {
            var page = data.AsSpan(header * 4096, 4096);
            page[8] = 2;
            BinaryPrimitives.WriteUInt64LittleEndian(page[^8..], XxHash3.HashToUInt64(page[..^8]));
        }

        File.WriteAllBytes(_folder.File("glo.data"), data);
        AssertRefusedAndUntouched("has format 2");
    }

    [Test]
    public void ALostDataFileIsNotTakenForANewDatabase()
    {
        Open().Dispose();
        File.Delete(_folder.File("glo.data"));
        AssertRefusedAndUntouched("glo.data is missing");
    }

    [Test]
    public void ATruncatedDataFileIsRefusedAndLeftUntouched()
    {
        Open().Dispose();
        File.WriteAllBytes(_folder.File("glo.data"), File.ReadAllBytes(_folder.File("glo.data"))[..^1]);
        AssertRefusedAndUntouched("cut short");
    }

    [Test]
    public void APathToAFileIsRefused()
    {
        File.WriteAllText(_folder.File("music.db"), "");
        Assert.That(() => GloDatabase.Open(_folder.File("music.db"), TestObjCreator.Instance),
            Throws.TypeOf<GloException>().With.Message.Contains("is a file"));
    }

    [Test]
    public void ASecondOpenInOneProcessIsRefused()
    {
        using var first = Open();
        Assert.That(Open, Throws.TypeOf<DatabaseInUseException>());
    }

    private GloDatabase Open() => GloDatabase.Open(_folder.Path, TestObjCreator.Instance);

    private void AssertRefusedAndUntouched(string message)
    {
        var before = _folder.Contents();
        Assert.That(Open, Throws.InstanceOf<GloException>().With.Message.Contains(message));
        Assert.That(_folder.Contents(), Is.EqualTo(before));
    }
}
