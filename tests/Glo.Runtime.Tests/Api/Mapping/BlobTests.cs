using Glo.Model;

namespace Glo.Tests.Mapping;

internal sealed class BlobTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    private const int Large = 700_000;

    [Test]
    public void EditsAndSearchesAgreeWithAListThroughStoresAndRollbacks([Values(40, 150_000)] int scale)
    {
        var random = new Random(scale);
        List<byte> model = [];
        var document = Stored(new Document { Body = new Blob() });
        for (int step = 0; step < Steps(250); step++)
        {
            var blob = document.Body!;
            byte[] bytes = random.GetItems<byte>([0, 1, 2, 255], random.Next(random.Next(scale)));
            int offset = random.Next(model.Count + 1), count = random.Next(model.Count - offset + 1);
            byte[] pattern = model.Count - offset > 9 ? [.. model[offset..(offset + 9)]] : [1];
            switch (random.Next(9))
            {
                case 0 or 1:
                    blob.Insert(offset, bytes);
                    model.InsertRange(offset, bytes);
                    break;
                case 2:
                    blob.Append(new MemoryStream(bytes));
                    model.AddRange(bytes);
                    break;
                case 3:
                    blob.Remove(offset, count);
                    model.RemoveRange(offset, count);
                    break;
                case 4:
                    blob.Write(offset, bytes);
                    model = [.. model[..offset], .. bytes, .. model.Skip(offset + bytes.Length)];
                    break;
                case 5:
                    string[] parts = AsText([.. model]).Split(AsText(pattern));
                    Assert.That(blob.ReplaceAll(pattern, [7, 7]), Is.EqualTo(parts.Length - 1));
                    model = [.. System.Text.Encoding.Latin1.GetBytes(string.Join("\a\a", parts))];
                    break;
                case 6:
                    using (Session.BeginTransaction())
                    {
                        Session.Store(document);
                        blob.Append([9]);
                        model.Add(9);
                    }

                    break;
                default:
                    Session.Store(document);
                    document = random.Next(2) == 0 ? document : Session.All<Document>().AsUntracked().Single();
                    break;
            }

            byte[] expected = [.. model];
            int start = Math.Min(offset, expected.Length), found = expected.AsSpan(start).IndexOf(pattern);
            Assert.That(document.Body!.ToArray().AsSpan().SequenceEqual(expected), $"step {step}");
            Assert.That((document.Body.IndexOf(pattern, start), document.Body.LastIndexOf(pattern)),
                Is.EqualTo((found < 0 ? -1 : start + found, expected.AsSpan().LastIndexOf(pattern))));
        }
    }

    [Test]
    public void SearchesMoveThePositionBothWays()
    {
        var blob = new Blob("abcabcabc"u8);
        long[] positions = [.. new Func<bool>[]
        {
            () => blob.FindNext("bc"u8), () => blob.FindNext("bc"u8), () => blob.FindLast("bc"u8), () => blob.FindNext("bc"u8),
            () => blob.FindPrevious("ab"u8), () => blob.FindFirst("ab"u8), () => blob.FindPrevious("ab"u8),
        }.Select(find => find() ? blob.Position : ~blob.Position)];

        Assert.That(positions, Is.EqualTo((long[])[1, 4, 7, ~7, 6, 0, ~0]));
        Assert.That((blob.ReplaceFirst("ca"u8, "-"u8), blob.ReplaceFirst("x"u8, []), AsText(blob.ToArray())),
            Is.EqualTo((true, false, "ab-bcabc")));
    }

    [Test]
    public void BlobsSliceCompareAndCheckTheirOffsets()
    {
        var blob = new Blob([1, 200, 3]);
        blob.Append(blob);
        blob[0] = 0;

        Assert.That(blob.Slice(3, 3), Is.EqualTo(new Blob([1, 200, 3])));
        Assert.That(new Blob[] { new(), blob, new([1]), new([1, 0]), new([200]) }, Is.Ordered.Ascending);
        foreach (var misuse in (Action[])[() => _ = blob[6], () => blob.Insert(7, []), () => blob.Remove(5, 2),
            () => blob.Slice(-1, 1), () => blob.Remove(1, long.MaxValue)])
        {
            Assert.That(misuse, Throws.TypeOf<ArgumentOutOfRangeException>());
        }
    }

    [Test]
    public async Task AStreamCarriesMoreThanFitsInMemoryInAndOut()
    {
        byte[] bytes = Bytes(20_000_000);
        var document = new Document { Body = new Blob() };
        await document.Body.AppendAsync(new MemoryStream(bytes));
        await Session.StoreAsync(document);
        Reopen();

        await using var stream = (await Session.GetAsync<Document>(document.ObjId))!.Body!.OpenStream();
        using var copy = new MemoryStream();
        await stream.CopyToAsync(copy);
        Assert.That(copy.ToArray().AsSpan().SequenceEqual(bytes));

        stream.Seek(2, SeekOrigin.End);
        stream.WriteByte(7);
        stream.Position -= 4;
        Assert.That(new BinaryReader(stream).ReadBytes(9), Is.EqualTo((byte[])[bytes[^1], 0, 0, 7]));
    }

    [Test]
    public void ABlobIsReadOnlyWhenAskedAndNotRewrittenWithItsOwner([Values(10, Large)] int length)
    {
        var id = Stored(new Document { Body = new Blob(Bytes(length)), Attachments = { new Blob() } }).ObjId;
        var earlier = Committed<Document>(id)!;
        var ofClosedSession = Session.All<Document>().AsUntracked().Single();
        ChangeElsewhere<Document>(id, document => document.Title = "renamed");

        // Bytes that had been rewritten would be freed under the earlier instance.
        Assert.That(earlier.Body, Is.EqualTo(new Blob(Bytes(length))));
        Assert.That(Session.All<Document>().Count(document => document.Body!.Length == length), Is.EqualTo(1));
        Session.Dispose();
        Assert.That(ofClosedSession.Body!.Length, Is.EqualTo(length));
        Assert.That(ofClosedSession.Body.ToArray, Throws.TypeOf<GloException>().With.Message.Contains("closed"));
    }

    [Test]
    public void ABlobIsFreedWithItsOwnerAndThenThrows([Values(10, Large)] int length)
    {
        Document deleted = Stored(new Document { Body = new Blob(Bytes(length)) }),
        emptied = Stored(new Document { Body = new Blob(Bytes(length)) });
        var dropped = emptied.Body!;
        emptied.Body = null;
        Session.Delete(deleted);
        Session.Store(emptied);

        Assert.That(deleted.Body!.ToArray, Throws.TypeOf<GloException>().With.Message.Contains("freed"));
        emptied.Body = dropped;
        Assert.That(() => Session.Store(emptied), Throws.TypeOf<GloException>().With.Message.Contains("freed"));
    }

    [Test]
    public void BlobsCanBeSharedMovedAndSwapped([Values(10, Large)] int length)
    {
        Blob shared = new(Bytes(length)), other = new([1]);
        Document first = new() { Body = shared }, second = new() { Body = shared }, third = new() { Body = other },
        fourth = new();
        Session.StoreAll([first, second, third]);
        Session.Delete(second);
        using (var transaction = Session.BeginTransaction())
        {
            (fourth.Body, first.Body) = (first.Body, null);
            Session.Store(first);
            Session.Store(fourth);
            transaction.Commit();
        }

        shared.Swap(other);
        Session.Store(third);
        Session.Store(fourth);

        Assert.That(Committed<Document>(third.ObjId)!.Body, Is.EqualTo(new Blob(Bytes(length))));
        Assert.That(Committed<Document>(fourth.ObjId)!.Body, Is.EqualTo(new Blob([1])));
    }

    [Test]
    public async Task AFailedStoreLeavesNoBytesBehindAndALoadedBlobNeedsNoSession()
    {
        var document = Stored(new Document { Body = new Blob(Bytes(Large)) });
        await document.Body!.LoadAsync();
        ChangeElsewhere<Document>(document.ObjId, other => other.Body = null);
        document.Body.Append([1]);

        Assert.That(() => Session.Store(document), Throws.TypeOf<ConflictException>());
        Reopen();
        Assert.That(document.Body.Slice(0, Large), Is.EqualTo(new Blob(Bytes(Large))));
    }

    [Test]
    public void ACursorListKeepsItsElementsAndModesButNotItsPosition()
    {
        Town a = new() { Name = "a" }, b = new() { Name = "b" }, c = new() { Name = "c" };
        var document = Stored(new Document { Route = new CursorList<Town>(CursorListModes.Unique) { a, b, c } });
        Session.Delete(b);

        var route = Committed<Document>(document.ObjId)!.Route;
        Assert.That((string.Concat(route.Select(town => town.Name)), route.Modes, route.HasCurrent),
            Is.EqualTo(("ac", CursorListModes.Unique, false)));
        Assert.That(route.TryAdd(new Town { Name = "c" }), Is.False);
    }

    private static string AsText(byte[] bytes) => System.Text.Encoding.Latin1.GetString(bytes);

    private static byte[] Bytes(int length)
    {
        byte[] bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }
}
