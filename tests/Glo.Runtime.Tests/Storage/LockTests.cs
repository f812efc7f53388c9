using System.Runtime.InteropServices;
using Glo.Model;
using Glo.Storage;
using Microsoft.Win32.SafeHandles;

namespace Glo.Tests.Storage;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class LockTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Test, Platform(Exclude = "Win", Reason = "An open file cannot be deleted there.")]
    public void WithoutTheLockFileASecondOpenerIsStillRefused()
    {
        using var first = Open();
        File.Delete(_folder.File(StoreFiles.LockName));

        Assert.That(Open, Throws.TypeOf<DatabaseInUseException>());
        Assert.That(() => GloDatabase.Salvage(_folder.Path, _folder.File("rescued")), Throws.TypeOf<DatabaseInUseException>());
        Assert.That(() => OpenAsTheFirstRelease(StoreFiles.DataName, FileShare.ReadWrite), Throws.TypeOf<IOException>());
        Assert.That(() => first.OpenSession().Store(new Account()), Throws.Nothing);
    }

    [TestCase(StoreFiles.LockName, FileShare.None)]
    [TestCase(StoreFiles.DataName, FileShare.ReadWrite)]
    public void EitherFileThatTheFirstReleaseHasOpenKeepsThisOneOutAndTheOtherWayRound(string name, FileShare share)
    {
        using (Open())
        {
            Assert.That(() => OpenAsTheFirstRelease(name, share), Throws.TypeOf<IOException>());
        }

        using var held = OpenAsTheFirstRelease(name, share);
        Assert.That(Open, Throws.TypeOf<DatabaseInUseException>());
    }

    [Test, Platform("Linux")]
    public void ALockEndsAlthoughAChildStillHasTheDescriptor()
    {
        using var inherited = OpenAsTheFirstRelease("file", FileShare.ReadWrite);
        using (var handle = new SafeFileHandle(Duplicate((int)inherited.DangerousGetHandle()), ownsHandle: true))
        using (DiskFile.WithFlock(handle, FileAccess.ReadWrite))
        {
            Assert.That(() => new DiskFolder(_folder.Path).Lock("file"), Throws.TypeOf<DatabaseInUseException>());
        }

        Assert.That(() => new DiskFolder(_folder.Path).Lock("file").Dispose(), Throws.Nothing);
    }

    [Test, Platform("Linux")]
    public void NoCommitGoesToADataFileThatHasBeenDeleted()
    {
        using var database = Open();
        File.Delete(_folder.File(StoreFiles.DataName));

        Assert.That(() => database.OpenSession().Store(new Account()),
            Throws.TypeOf<GloException>().With.Message.Contains("deleted or replaced"));
    }

    [Test, Platform(Exclude = "Win", Reason = "The folder of an open file cannot be moved there.")]
    public void AFolderThatIsMovedWhileOpenGoesOnWorking()
    {
        using (var database = GloDatabase.Open(_folder.File("a"), TestObjCreator.Instance))
        {
            Directory.Move(_folder.File("a"), _folder.File("b"));
            database.OpenSession().Store(new Lyrics { Text = new string('x', 500_000) });
            database.Backup(_folder.File("backup"));
        }

        using var moved = GloDatabase.Open(_folder.File("b"), TestObjCreator.Instance);
        Assert.That(moved.OpenSession().All<Lyrics>().Count(), Is.EqualTo(1));
    }

    [Test]
    public void OnceAnotherHasTakenTheFilesOverNothingIsWrittenToThem([Values("commit", "compact", "close")] string next)
    {
        var disk = new MemoryFolder();
        var first = Open(disk);
        first.OpenSession().Store(new Account { Balance = 1 });
        disk.BreakLock();
        using var second = Open(disk);
        second.OpenSession().Store(new Account { Balance = 2 });
        int writes = 0;
        disk.Before = (_, _) => writes++;

        if (next != "close")
        {
            Action write = next == "commit" ? () => first.OpenSession().Store(new Account()) : () => first.Compact();
            Assert.That(() => write(), Throws.TypeOf<GloException>().With.Message.Contains("another program has written"));
        }

        first.Dispose();
        Assert.That(writes, Is.Zero);
        using var recovered = Open(disk.AfterPowerCut(new Random(1)));
        Assert.That(recovered.OpenSession().All<Account>().Select(account => account.Balance), Is.EqualTo((int[])[1, 2]));
    }

    [Test]
    public void ACommitDuringWhichAnotherTakesTheFilesOverIsNotAcknowledged()
    {
        var disk = new MemoryFolder();
        using var first = Open(disk);
        using var session = first.OpenSession();
        session.Store(new Account());
        disk.Before = (_, _) =>
        {
            disk.Before = null;
            disk.BreakLock();
            Open(disk).Dispose();
        };

        Assert.That(() => session.Store(new Account()), Throws.TypeOf<CommitOutcomeUnknownException>());
    }

    [DllImport("libc", EntryPoint = "dup")]
    private static extern int Duplicate(int descriptor);

    private static GloDatabase Open(MemoryFolder disk) =>
        GloDatabase.Open(disk, TestObjCreator.Instance, new StoreOptions { CheckpointsInBackground = false });

    private GloDatabase Open() => GloDatabase.Open(_folder.Path, TestObjCreator.Instance);

    private SafeFileHandle OpenAsTheFirstRelease(string name, FileShare share) =>
        File.OpenHandle(_folder.File(name), FileMode.OpenOrCreate, FileAccess.ReadWrite, share);
}
