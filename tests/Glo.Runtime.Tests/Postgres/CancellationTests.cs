using Glo.Model;

namespace Glo.Tests.Postgres;

internal sealed class CancellationTests : PostgresFixture
{
    [Test]
    public async Task CancellingEndsARunningStatementAndChangesNothing(
        [Values("get", "count", "snapshot", "store", "commit", "bulk", "lock")] string work)
    {
        var database = Open();
        await using var session = database.OpenSession();
        var artist = new Artist { Name = "there" };
        await session.StoreAsync(artist);
        await using var snapshot = await session.BeginSnapshotAsync();
        var transaction = work is "commit" or "bulk" ? session.BeginTransaction() : null;
        await session.StoreAllAsync(Artists("new", work switch { "commit" => 1, "bulk" => 600, _ => 0 }));
        using var cancel = new CancellationTokenSource();

        var blocker = Block("glo_rows");
        Task running = work switch
        {
            "get" => session.GetAsync<Artist>(artist.ObjId, cancel.Token).AsTask(),
            "count" => session.All<Artist>().CountAsync(cancel.Token).AsTask(),
            "snapshot" => snapshot.All<Artist>().CountAsync(cancel.Token).AsTask(),
            "store" => session.StoreAsync(new Artist { Name = "new0" }, cancellationToken: cancel.Token).AsTask(),
            "lock" => session.LockAsync(artist, LockMode.WriteVsWrite, cancellationToken: cancel.Token).AsTask(),
            _ => transaction!.CommitAsync(cancel.Token).AsTask(),
        };
        AwaitBlocked("glo_");
        await cancel.CancelAsync();
        await Assert.ThatAsync(
            () => running.WaitAsync(TimeSpan.FromSeconds(60)),
            Throws.InstanceOf<OperationCanceledException>().With.Property("CancellationToken").EqualTo(cancel.Token));
        AwaitBlocked("glo_", count: 0);
        await blocker.DisposeAsync();

        transaction?.Dispose();
        await session.StoreAsync(new Artist { Name = "new0" });
        Assert.That((await session.All<Artist>().CountAsync(), await snapshot.All<Artist>().CountAsync()), Is.EqualTo((2, 1)));
        Assert.That(await database.GetLocksAsync(), Is.Empty);
    }

    [Test]
    public async Task AStoreThatIsCancelledAtAnyMomentTellsTheTruth()
    {
        await using var session = Open().OpenSession();
        var random = new Random(1);
        List<string> stored = [];
        foreach (var artist in Artists("a", 150))
        {
            using var cancel = new CancellationTokenSource();
            var storing = session.StoreAsync(artist, cancellationToken: cancel.Token).AsTask();
            Thread.SpinWait(random.Next(20_000));
            await cancel.CancelAsync();
            try
            {
                await storing;
                stored.Add(artist.Name);
            }
            catch (OperationCanceledException)
            {
                // It must not be there.
            }
        }

        Assert.That(session.All<Artist>().Select(artist => artist.Name), Is.EquivalentTo(stored));
    }
}
