using Glo.Model;
using Glo.Storage;
using Glo.Tests.Storage;

namespace Glo.Tests.Simulation;

internal sealed class DamageTests
{
    [Test]
    public void AFlippedBitOrATruncationGivesTheRightDataOrAnError([Values] bool isEncrypted)
    {
        var (folder, random) = (new MemoryFolder(), new Random(1));
        var options = new GloOptions { Key = isEncrypted ? GloKey.FromBytes(new byte[32]) : null };
        List<string> expected;
        using (var database = Open(folder, options))
        {
            // Freed pages keep older versions, which must never come back.
            using var session = database.OpenSession();
            Diary.First[] notes = [.. Enumerable.Range(0, 40).Select(key => new Diary.First { Key = key })];
            for (int round = 0; round < 5; round++)
            {
                Array.ForEach(notes, note => note.Text = random.GetHexString(400));
                notes[round].Body = new Blob(Guid.AllBitsSet.ToByteArray());
                session.StoreAll(notes);
            }

            expected = Read(database);
        }

        int errors = 0;
        for (int trial = 0; trial < 2500; trial++)
        {
            var damaged = folder.AfterPowerCut(random);
            Damage(damaged[StoreFiles.DataName], random);
            try
            {
                using var database = Open(damaged, options);
                Assert.That(Read(database), Is.EqualTo(expected).AsCollection, $"trial {trial}");
            }
            catch (CorruptDataException)
            {
                errors++;
            }
        }

        Assert.That(errors, Is.InRange(500, 2400));
    }

    [Test]
    public void AFullDiskFailsACommitWholeAndTheDatabaseWorksAgainWithRoom([Values(200, 30_000, 5_000_000)] int size)
    {
        var folder = new MemoryFolder();
        using var database = Open(folder, null);
        using var session = database.OpenSession();
        folder.Capacity = folder.Size + 100_000;
        int stored = 0;
        var note = new Diary.First();
        void FillUp()
        {
            for (; stored < 10_000; stored++)
            {
                session.Store(
                    note = new Diary.First { Key = stored, Text = new string('x', size / 4), Body = new Blob(new byte[size]) });
            }
        }

        Assert.That(FillUp, Throws.TypeOf<GloException>().With.Message.Contains("No space left"));
        Assert.That(Read(database), Has.Count.EqualTo(stored));
        using (var crashed = Open(folder.AfterPowerCut(new Random(1)), null))
        {
            Assert.That(Read(crashed), Has.Count.EqualTo(stored));
            Backend.Check(crashed);
        }

        folder.Capacity = long.MaxValue;
        session.Store(note);
        Assert.That(Read(database), Has.Count.EqualTo(stored + 1));
        database.Check();
    }

    [Test]
    public void ABlobThatIsStreamedInIsWholeOrAbsentAfterAnyPowerCut()
    {
        var (folder, random) = (new MemoryFolder(), new Random(1));
        byte[] bytes = new byte[9_000_000];
        random.NextBytes(bytes);
        using var database =
            GloDatabase.Open(folder, DiaryOneObjCreator.Instance, new StoreOptions { CheckpointsInBackground = false });
        HashSet<int> counts = [];
        void Cut()
        {
            using var crashed = Open(folder.AfterPowerCut(random), null);
            var notes = crashed.OpenSession().All<Diary.First>().ToList();
            Assert.That(notes.All(note => note.Body!.ToArray().AsSpan().SequenceEqual(bytes)));
            Backend.Check(crashed);
            counts.Add(notes.Count);
        }

        folder.Before = (_, _) => Cut();
        database.OpenSession().Store(new Diary.First { Body = new Blob(bytes) });
        folder.Before = null;
        Cut();

        Assert.That(counts, Has.Count.EqualTo(2));
    }

    private static void Damage(MemoryFile file, Random random)
    {
        if (random.Next(5) == 0)
        {
            file.Length = random.NextInt64(file.Length) / random.Pick([1, 4096]) * random.Pick([1, 4096]) % file.Length;
            return;
        }

        for (int flips = random.Pick([1, 1, 1, 3]); flips > 0; flips--)
        {
            file.FlipBit(
                random.Next(4) == 0 ? (random.Next(2) * 4096) + random.Next(128) : random.NextInt64(file.Length), random.Next(8));
        }
    }

    private static GloDatabase Open(MemoryFolder folder, GloOptions? options) =>
        GloDatabase.Open(folder, DiaryOneObjCreator.Instance, StoreDriver.Deterministic, options);

    private static List<string> Read(GloDatabase database) =>
        [.. database.OpenSession().All<Diary.First>()
            .ByKey.Select(note => $"{note.Key} {note.Text} {note.Body?.ToArray().Sum(value => value)}")];
}
