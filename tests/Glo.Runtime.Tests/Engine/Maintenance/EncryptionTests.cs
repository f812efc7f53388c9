using System.Text;
using Glo.Common;
using Glo.Model;
using Glo.Storage;
using Glo.Tests.Storage;

namespace Glo.Tests.Maintenance;

internal sealed class EncryptionTests
{
    private static readonly GloKey Key = GloKey.FromBytes([.. Enumerable.Range(0, 32).Select(i => (byte)i)]);

    [Test]
    public void NoStoredTextOrNameIsFoundInPagesLogOrBackup([Values] bool isEncrypted)
    {
        using var backup = new TempFolder();
        var folder = new MemoryFolder();
        var options = new GloOptions { Key = isEncrypted ? Key : null };
        List<byte[]> files = [];
        using (var database =
            GloDatabase.Open(folder, TestObjCreator.Instance, new StoreOptions { CheckpointsInBackground = false }, options))
        {
            Library.Fill(database, 50);
            files.Add(folder["glo.log0"].Bytes);
            database.Backup(backup.Path);
        }

        files.AddRange([folder[StoreFiles.DataName].Bytes, backup.Contents()[StoreFiles.DataName]]);
        foreach (string text in (string[])[Library.Secret, "Playlist"])
        {
            Assert.That(
                files.Select(file => file.AsSpan().IndexOf(Encoding.UTF8.GetBytes(text)) >= 0), Is.All.EqualTo(!isEncrypted));
        }

        using var restored = GloDatabase.Open(backup.Path, TestObjCreator.Instance, options);
        Assert.That(restored.OpenSession().All<Album>().Count(), Is.EqualTo(50));
    }

    [Test]
    public void AWrongMissingOrNeedlessKeyIsRefusedAndChangesNothing()
    {
        using TempFolder locked = new(), plain = new();
        using (var database = Open(locked, GloKey.FromPassphrase("correct horse")))
        {
            Library.Fill(database, 1);
            database.CopyTo(plain.Path, key: null);
        }

        var before = locked.Contents();
        Assert.That(() => Open(locked, GloKey.FromPassphrase("Correct horse")), Throws.TypeOf<WrongKeyException>());
        Assert.That(() => Open(locked, null), Throws.TypeOf<WrongKeyException>());
        Assert.That(() => Open(plain, Key), Throws.TypeOf<WrongKeyException>());
        Assert.That(locked.Contents(), Is.EqualTo(before));

        using GloDatabase unlocked = Open(locked, GloKey.FromPassphrase("correct horse")), copy = Open(plain, null);
        Assert.That(Library.Read(copy), Is.EqualTo(Library.Read(unlocked)).And.Not.Empty);
    }

    [Test]
    public void APassphraseOpensItsDatabaseHoweverItIsComposed()
    {
        using var folder = new TempFolder();
        Open(folder, GloKey.FromPassphrase("caf\u00E9 cre\u0300me")).Dispose();

        Assert.That(() => Open(folder, GloKey.FromPassphrase("cafe\u0301 cr\u00E8me")).Dispose(), Throws.Nothing);
    }

    [TestCase("\u00E9\uD55C", "e\u0301\u1112\u1161\u11AB")]
    [TestCase("e\u0301\u1112\u1161\u11AB", "\u00E9\uD55C")]
    [TestCase("\u00E9e\u0301\uD800", "\u00E9e\u0301\uD800")]
    public void ADatabaseWhoseKeyWasMadeOfThePassphraseAsTypedStillOpens(string typedThen, string typedNow)
    {
        using var folder = new TempFolder();
        Open(folder, new GloKey(Encoding.UTF8.GetBytes(typedThen), rounds: 10)).Dispose();

        Assert.That(() => Open(folder, GloKey.FromPassphrase(typedNow)).Dispose(), Throws.Nothing);
        Assert.That(() => Open(folder, GloKey.FromPassphrase("e\uD55C")), Throws.TypeOf<WrongKeyException>());
    }

    [Test]
    public void NormalizationAgreesWithTheHostsWhereThatHasTables()
    {
        Assume.That("e\u0301".Normalize(), Is.EqualTo("\u00E9"));
        var random = new Random(1);
        (int First, int Count)[] blocks =
        [
            (0x41, 58), (0xC0, 0x140), (0x300, 0x50), (0x300, 0x30), (0x591, 0x5A), (0x915, 0x4B), (0xBBE, 0x1A), (0xDCA, 0x16),
            (0xF40, 0x48), (0x1100, 0x13), (0x1161, 0x15), (0x11A8, 0x1B), (0xAC00, 0x40), (0x1E00, 0x1FF), (0x3041, 0x5A),
            (0x11099, 0x22), (0x1D157, 0x20), (0x2F800, 0x21E),
        ];
        var singles = Enumerable.Range(0, 0xFDD0).Where(Rune.IsValid).Select(char.ConvertFromUtf32);
        var mixed = Enumerable.Range(0, 30_000).Select(_ => string.Concat(random.GetItems(random.GetItems(blocks, 3), 6)
            .Select(block => char.ConvertFromUtf32(block.First + random.Next(block.Count)))));

        var differing = singles.Concat(mixed).Where(text => Normalization.Compose(text) != text.Normalize()
            || Normalization.Decompose(text) != text.Normalize(NormalizationForm.FormD));

        Assert.That(differing.Select(text => Convert.ToHexString(Encoding.BigEndianUnicode.GetBytes(text))), Is.Empty);
    }

    [Test]
    public void TwoRestoredCopiesThatDoTheSameShareNoNonce()
    {
        var (folder, options) = (new MemoryFolder(), new GloOptions { Key = Key });
        GloDatabase.Open(folder, TestObjCreator.Instance, StoreDriver.Deterministic, options).Dispose();
        HashSet<string> earlier = [.. NoncesIn(folder)];
        List<string> nonces = [];
        for (int copy = 0; copy < 2; copy++)
        {
            var restored = folder.AfterPowerCut(new Random(1));
            using (var database = GloDatabase.Open(restored, TestObjCreator.Instance, StoreDriver.Deterministic, options))
            {
                Library.Fill(database, 100);
            }

            nonces.AddRange(NoncesIn(restored).Where(nonce => !earlier.Contains(nonce)));
        }

        Assert.That(nonces, Is.Unique.And.Count.GreaterThan(40));
    }

    private static IEnumerable<string> NoncesIn(MemoryFolder folder) => folder[StoreFiles.DataName].Bytes.Chunk(4096).Skip(2)
        .Where(page => page.Any(value => value != 0)).Select(page => Convert.ToHexString(page, 8, 12));

    private static GloDatabase Open(TempFolder folder, GloKey? key) =>
        GloDatabase.Open(folder.Path, TestObjCreator.Instance, new GloOptions { Key = key });
}
