using Glo.Client;
using Glo.Protocol.Messages;

namespace Glo.Tests.Server;

internal sealed class ServerFeaturesTests
{
    [Test]
    public void AServerThatWouldMissADanglingReferenceIsToBeUpgraded()
    {
        var migration = new Glo.Protocol.Messages.Migration { Name = "m", Discarded = { "Dog.base" } };
        var request = new OpenRequest { Migrations = { migration } };

        Assert.That(() => ServerFeatures.CheckChange(request, new Opened { DueMigrations = { "m" } }),
            Throws.Exception.Message.Contains("Upgrade"));
        Assert.That(() => ServerFeatures.CheckChange(request, new Opened()), Throws.Nothing);
    }

    [Test]
    public void AServerThatWouldIgnoreAPartOfAQueryIsToBeUpgraded()
    {
        using var backend = new OnFolder();
        using var database = backend.Open(TestObjCreator.Instance, new GloOptions());
        using var session = database.OpenSession();
        var released = new ServerFeatures();
        released.Learn(new Opened());

        Assert.That(Check(session.All<Animal>().Where(a => ((Dog)a).Breed == "pug")), Throws.Nothing);
        Assert.That(Check(session.All<Animal>().OrderBy(a => ((Dog)a).Age)), Throws.Exception.Message.Contains("Upgrade"));
        Assert.That(Check(session.All<PlainItem>().Where(x => !x.Labels.Contains("a"))),
            Throws.Exception.Message.Contains("Upgrade"));
        Assert.That(
            Check(session.All<Album>().Where(a => (double)a.Year > 1 && a.Tracks.Any(t => t.Name.Length > a.Tracks.Count))),
            Throws.Nothing);
        Assert.That(Check(session.All<Album>().Where(a => a.Year % 2 == 0)), Throws.Exception.Message.Contains("Upgrade"));

        Action Check<T>(Selection<T> selection)
            where T : class => () => released.Check(selection.Source.Frozen().Query);
    }
}
