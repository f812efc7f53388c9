using System.Runtime.InteropServices;
using System.Text;
using Glo.Common;
using Glo.Engine;
using Glo.LowerSeam;
using Glo.Model;
using Glo.Storage;
using Glo.Tests.Storage;

namespace Glo.Tests.Simulation;

/// <summary>
/// Mutations behind the checksums, so that they reach the parsers. Each must be read, or give one of Glo's errors.
/// </summary>
internal sealed class FuzzTests
{
    [Test]
    public void Pages()
    {
        var folder = new MemoryFolder();
        using (var database = GloDatabase.Open(folder, TestObjCreator.Instance, new StoreOptions()))
        {
            Maintenance.Library.Fill(database, 200);
        }

        var pages = new PageFile(folder[StoreFiles.DataName], null);
        List<byte[]> blocks =
            [.. Enumerable.Range(2, (int)(pages.File.Length / 4096) - 2).Select(page => pages.TryReadAt(page)).OfType<byte[]>()];
        Fuzz(5000, random =>
        {
            byte[] block = [.. random.Pick(blocks)];
            Mutate(block.AsSpan(40, random.Pick([64, 400, block.Length - 40])), random);
            var scratch = new PageFile(new MemoryFolder().Open("page", FileAccess.ReadWrite), null);
            var location = scratch.Seal(block, new Extent(2, block.Length / 4096), BlockLabel.Of(block));
            scratch.File.Write(block, location.Extent.Offset);
            var source = new NodeSource(scratch, null);
            if (BlockLabel.Of(block).Level == BlockLabel.ManifestLevel)
            {
                Manifest.Read(scratch, new StoreHeader { DatabaseId = default, Manifest = location, PageCount = 1000 }, source);
                return;
            }

            var node = source.Load(location);
            _ = Enumerable.Range(0, node.Count).Sum(i => node.Cells[i].Key.Length + node.Cells[i].Value.Length);
        });
    }

    [Test]
    public void LogRecords()
    {
        var rows = new Trees.RandomRows(new Random(1), Trees.KeyShape.Short);
        var changes = StoreDriver.RandomChanges(rows, new Random(1), 10, growth: 100);
        Fuzz(5000, random =>
        {
            var record = LogRecord.Encode(changes);
            Mutate(MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(record.Bytes), record.Bytes.Length)[64..], random);
            record.Seal(salt: 7, commit: 1, durableThrough: 0, cipher: null);
            byte[] log = record.Bytes.ToArray();
            Mutate(log.AsSpan(0, random.Pick([0, 0, 64])), random);
            var draft = new Draft(StoreState.Empty, 1, null!);
            LogReader.Read([log, []], new LogPosition(0, 0, 7), 0, null).Records.ForEach(read => read.ApplyTo(draft));
        });
    }

    [Test]
    public void Records([Values("Containers", "Scalars", "Festival", "Document")] string className)
    {
        using var database = GloDatabase.Open(new MemoryFolder(), TestObjCreator.Instance, new StoreOptions());
        var artist = new Artist { Name = "a" };
        object original = className switch
        {
            "Containers" => EveryValue.Containers(),
            "Scalars" => EveryValue.Scalars(),
            "Festival" =>
                new Festival
                {
                    LineUp = [artist],
                    Fees = { [artist] = 1 },
                    Stages = { ["s"] = artist },
                    Slots = [new() { Host = artist }],
                },
            _ => new Document { Body = new Blob([1, 2, 3]) },
        };
        database.OpenSession().Store(original);
        var host = (LocalHost)database.Host;
        var table = host.Schema.Classes.Single(type => type.Name == className).Table;
        byte[] key, value;
        using (var reader = host.Store.OpenReader())
        {
            reader.Pin();
            var row = new TableSet(reader, []).Rows(table).Single();
            (key, value) = (row.Key.ToArray(), row.Value.ToArray());
        }

        Fuzz(1500, random =>
        {
            byte[] mutated = value[..(random.Next(10) == 0 ? random.Next(value.Length) : value.Length)];
            Mutate(mutated, random);
            var change = new Overlay();
            change.Update(table, key, mutated);
            StoreDriver.Commit(host.Store, change.ToChangeSet());
            using var session = database.OpenSession();
            _ = (session.All<Containers>().ToList(), session.All<Scalars>().ToList(), session.All<Festival>().ToList());
            _ = session.All<Document>().Select(document => document.Body?.ToArray()).ToList();
            database.Check();
        });
    }

    [Test]
    public void SchemaFiles()
    {
        string[] lines = Shop2ObjCreator.Instance.SchemaText.Split('\n');
        Fuzz(3000, random =>
        {
            string[] mutated = [.. lines];
            int at = random.Next(lines.Length);
            byte[] bytes = Encoding.UTF8.GetBytes(lines[at]);
            Mutate(bytes, random);
            string swapped = random.Pick([.. lines.Where(line => line.Split('=')[0] == lines[at].Split('=')[0])]);
            mutated[at] = random.Pick(
                [Encoding.UTF8.GetString(bytes), "", random.Pick(lines), swapped, swapped,
                    lines[at][..random.Next(lines[at].Length + 1)]]);
            using var store = EmbeddedStore.Open(new MemoryFolder(), StoreDriver.Deterministic);
            Call.Result(Catalog.ReadAsync(store, Call.Blocking))
                .Admit(new Admission(string.Join('\n', mutated), [], IsShared: false));
        });
    }

    private static void Fuzz(int trials, Action<Random> trial)
    {
        int refused = 0;
        for (int seed = 0; seed < trials; seed++)
        {
            try
            {
                trial(new Random(seed));
            }
            catch (GloException)
            {
                refused++;
            }
            catch (Exception exception)
            {
                Assert.Fail($"Seed {seed}: {exception}");
            }
        }

        Assert.That(refused, Is.InRange(1, trials - 1), "Some mutations are harmless and some are not.");
    }

    private static void Mutate(Span<byte> bytes, Random random)
    {
        for (int left = random.Next(1, 4); left > 0 && !bytes.IsEmpty; left--)
        {
            var rest = bytes[random.Next(bytes.Length)..];
            rest[..Math.Min(rest.Length, random.Pick([1, 1, 1, 4, 9]))].Fill(
                (byte)random.Pick([0, 1, 0x7F, 0x80, 0xFF, rest[0] + 1, random.Next(256)]));
        }
    }
}
