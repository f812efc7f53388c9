using Glo.Common;
using Glo.Engine;
using Glo.Linq;

namespace Glo.Tests.Queries;

/// <summary>A second thread helps only while the pool is idle.</summary>
[NonParallelizable]
internal sealed class ParallelScanTests
{
    [Test]
    public async Task CountsAndTopRowsOfALargeClassAgreeWithLinq()
    {
        using var folder = new TempFolder();
        using var database = GloDatabase.Open(folder.Path, TestObjCreator.Instance);
        using var session = database.OpenSession();
        var random = new Random(1);
        List<Artist> artists = [.. Enumerable.Range(0, (2 * ParallelStream.MinRows) + 1)
            .Select(i => new Artist { Name = $"{i}", Fans = random.Next(500) })];
        session.StoreAll(artists);

        for (int round = 0; round < 20; round++)
        {
            await CompareAsync(fans: random.Next(500), skip: random.Next(3) * 70, take: random.Next(1, 300));
        }

        using var transaction = session.BeginTransaction();
        artists[^1].Fans = 1000;
        session.Store(artists[^1]);
        await CompareAsync(fans: 499, skip: 0, take: 3);

        async Task CompareAsync(int fans, int skip, int take)
        {
            var (stored, expected) = (session.All<Artist>().Where(a => a.Fans >= fans), artists.Where(a => a.Fans >= fans));
            var page = stored.OrderByDescending(a => a.Fans).Skip(skip).Take(take);
            var expectedPage = expected.OrderByDescending(a => a.Fans).Skip(skip).Take(take).ToList();
            Assert.That(stored.Count(), Is.EqualTo(expected.Count()));
            Assert.That(await stored.CountAsync(), Is.EqualTo(expected.Count()));
            Assert.That(page.ToList(), Is.EqualTo(expectedPage));
            Assert.That(page.Descending().ToList(), Is.EqualTo(Enumerable.Reverse(expectedPage)));
            Assert.That(
                await session.Query<Artist>().OrderBy(a => a.Fans).Select(a => a.Name).Take(take).ToListAsync(),
                Is.EqualTo(artists.OrderBy(a => a.Fans).Select(a => a.Name).Take(take)));
        }
    }

    [Test]
    public async Task WorkThatNobodyHasTakenUpIsWithdrawn()
    {
        int runs = 0;
        var offered = new SecondCore<int>(() => ++runs);

        int result = await offered.JoinAsync(Call.Async(default));
        offered.Execute();

        Assert.That((result, runs), Is.EqualTo((0, 0)));
    }

    [Test]
    public void TheHelpersFailureReachesTheCaller()
    {
        var offered = new SecondCore<int>(() => throw new CorruptDataException("a page is torn"));

        offered.Execute();

        Assert.That(() => Call.Result(offered.JoinAsync(Call.Blocking)), Throws.TypeOf<CorruptDataException>());
    }
}
