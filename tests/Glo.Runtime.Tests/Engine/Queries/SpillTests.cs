using Glo.Linq;

namespace Glo.Tests.Queries;

/// <summary>It points the temporary folder at nothing, to see which queries use it.</summary>
[NonParallelizable]
internal sealed class SpillTests
{
    [Test]
    public void SortsAndGroupsBeyondTheBudgetUseATemporaryFileAndALimitDoesNot()
    {
        using var folder = new TempFolder();
        using var database = GloDatabase.Open(folder.Path, TestObjCreator.Instance, new GloOptions { QueryMemory = 64 * 1024 });
        using var session = database.OpenSession();
        List<Artist> artists = [.. Enumerable.Range(0, 9000).Select(i => new Artist { Name = $"{i}", Fans = i * 7919 % 4001 })];
        session.StoreAll(artists);
        var sorted = session.Query<Artist>().OrderBy(artist => artist.Fans).Select(artist => artist.Name);
        var grouped = session.Query<Artist>().GroupBy(artist => artist.Fans)
            .Select(group => group.Key + group.Max(each => each.Name));

        Assert.That(sorted, Is.EqualTo(artists.OrderBy(artist => artist.Fans).Select(artist => artist.Name)));
        Assert.That(grouped, Is.EqualTo(artists.GroupBy(artist => artist.Fans)
            .Select(group => group.Key + group.Select(each => each.Name).Max(StringComparer.Ordinal))));
        string variable = OperatingSystem.IsWindows() ? "TMP" : "TMPDIR";
        string? before = Environment.GetEnvironmentVariable(variable);
        Environment.SetEnvironmentVariable(variable, Path.Combine(folder.Path, "missing"));
        try
        {
            Assert.That(() => sorted.ToListAsync(), Throws.TypeOf<GloException>().With.Message.Contains("temporary file"));
            Assert.That(() => grouped.ToListAsync(), Throws.TypeOf<GloException>().With.Message.Contains("temporary file"));
            Assert.That(sorted.Take(20).ToList(), Has.Count.EqualTo(20));
        }
        finally
        {
            Environment.SetEnvironmentVariable(variable, before);
        }
    }
}
