using Glo.Model;

namespace Glo.Tests.Sessions;

/// <summary>Sets and dictionaries whose keys change, or become equal, while they are in them.</summary>
internal sealed class ChangingKeyTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void AKeyThatIsBroughtUpToDateIsStillFound([Values] bool throughAReference)
    {
        var keyword = new Keyword { Name = "red", Broader = new Keyword { Name = "colour" } };
        var article = Stored(new Article { Keywords = { keyword }, Weights = { [keyword] = 3 } });
        var changed = throughAReference ? keyword.Broader : keyword;
        ChangeElsewhere<Keyword>(changed.ObjId, other => other.Name = "green");
        Session.Get<Keyword>(changed.ObjId);

        Assert.That((article.Keywords.Add(keyword), article.Weights[keyword]), Is.EqualTo((false, 3)));
        Assert.That(Session.HasChanges, Is.False);
    }

    [Test]
    public void ALoopMayRefreshTheKeysThatItGoesOver()
    {
        var article = Stored(ArticleOf("a", "b", "c"));
        article.Keywords.ToList().ForEach(each => ChangeElsewhere<Keyword>(each.ObjId, other => other.Name += "2"));
        List<string> seen = [];
        foreach (var keyword in article.Keywords)
        {
            Session.Refresh(keyword);
            seen.Add(keyword.Name);
        }

        Assert.That(seen, Is.EqualTo((string[])["a2", "b2", "c2"]));
        Assert.That(article.Keywords.All(article.Keywords.Contains));
    }

    [Test]
    public void AKeyIsFoundAfterSetNullAndAfterItsRollback()
    {
        var keyword = new Keyword { Name = "red", Broader = new Keyword { Name = "colour" } };
        var article = Stored(new Article { Keywords = { keyword } });
        using (Session.BeginTransaction())
        {
            Session.Delete(keyword.Broader);
            Assert.That((keyword.Broader, article.Keywords.Contains(keyword)), Is.EqualTo(((Keyword?)null, true)));
        }

        Assert.That((keyword.Broader?.Name, article.Keywords.Contains(keyword)), Is.EqualTo(("colour", true)));
    }

    [Test]
    public void AKeyThatHashesByItsIdIsFoundAsItGetsAndLosesIt([Values] bool isStoredApart)
    {
        var (article, entity) = (Stored(new Article()), new Entity());
        article.Entities.Add(entity);
        using (Session.BeginTransaction())
        {
            Session.Store(isStoredApart ? entity : article);
            Assert.That((entity.ObjId.IsEmpty, article.Entities.Contains(entity)), Is.EqualTo((false, true)));
        }

        Assert.That((entity.ObjId.IsEmpty, article.Entities.Contains(entity)), Is.EqualTo((true, true)));
    }

    [Test]
    public void CollidingKeysLoadAndAreLoggedAndStayStored()
    {
        using var log = new RecordingLogger();
        Reopen(new GloOptions { LoggerFactory = log });
        var article = ArticleOf("colour", "color", "hue");
        var renamed = article.Keywords.First();
        article.Weights.Add(renamed, 1);
        article.Weights.Add(article.Keywords.ElementAt(1), 2);
        Session.Store(article);
        ChangeElsewhere<Keyword>(renamed.ObjId, keyword => keyword.Name = "color");

        ChangeElsewhere<Article>(article.ObjId, loaded =>
        {
            Assert.That((loaded.Keywords.Count, loaded.Weights.Count), Is.EqualTo((2, 1)));
            loaded.Title = "another member is edited";
        });
        Assert.That(log.Messages.Received, Has.Some.Contains($"Article {article.ObjId} has a HashSet<Keyword>"));

        ChangeElsewhere<Keyword>(renamed.ObjId, keyword => keyword.Name = "colour");
        var after = Committed<Article>(article.ObjId)!;
        Assert.That(after.Keywords.Select(keyword => keyword.Name), Is.EqualTo((string[])["colour", "color", "hue"]));
        Assert.That(after.Weights.Values, Is.EqualTo((int[])[1, 2]));
    }

    [Test]
    public void AHiddenKeyShowsAgainOnceItDiffers()
    {
        var article = Stored(ArticleOf("a", "b"));
        var second = article.Keywords.Last().ObjId;
        ChangeElsewhere<Keyword>(second, keyword => keyword.Name = "a");
        Session.Get<Article>(article.ObjId);
        Assert.That((article.Keywords.Count, Session.HasChanges), Is.EqualTo((1, false)));

        ChangeElsewhere<Keyword>(second, keyword => keyword.Name = "c");
        Session.Get<Article>(article.ObjId);
        Assert.That(article.Keywords.Select(keyword => keyword.Name), Is.EqualTo((string[])["a", "c"]));
    }

    [Test]
    public void EditingTheCollectionDropsItsHiddenKeys()
    {
        var article = Stored(ArticleOf("a", "b", "c"));
        ChangeElsewhere<Keyword>(article.Keywords.ElementAt(1).ObjId, keyword => keyword.Name = "a");
        ChangeElsewhere<Article>(article.ObjId, loaded => loaded.Keywords.Remove(new Keyword { Name = "a" }));

        Assert.That(Session.All<Article>().Sum(each => each.Keywords.Count), Is.EqualTo(1));
    }

    [Test]
    public void KeysThatHashByWhatOnLoadedComputesAllLoad()
    {
        var loaded = Committed<Article>(Stored(new Article { Slugs = { Slug.Of("a"), Slug.Of("b") } }).ObjId)!;

        Assert.That((loaded.Slugs.Count, loaded.Slugs.Contains(Slug.Of("B"))), Is.EqualTo((2, true)));
    }

    [Test]
    public void KeysThatHashByASetOfTheirOwnAllLoadInWhateverOrderTheyAreReached()
    {
        var first = new Bundle { Keywords = { new Keyword { Name = "a" } } };
        var article = new Article { Bundles = { first, new Bundle() } };
        first.Owner = article;
        Session.Store(article);

        foreach (var loaded in (Article[])[Committed<Article>(article.ObjId)!, Committed<Bundle>(first.ObjId)!.Owner!])
        {
            Assert.That(loaded.Bundles.Count(loaded.Bundles.Contains), Is.EqualTo(2));
        }
    }

    [Test]
    public void WhateverStoreAcceptsANewSessionLoads([Values(1, 2)] int seed)
    {
        var random = new Random(seed);
        List<Keyword> keywords = [.. Enumerable.Range(0, 6).Select(i => Stored(new Keyword { Name = $"{i}" }))];
        var article = Stored(new Article());
        for (int step = 0; step < Steps(150); step++)
        {
            Edit(article, keywords[random.Next(keywords.Count)], random);
            Session.SaveChanges();

            using var fresh = Database.OpenSession();
            var loaded = fresh.Get<Article>(article.ObjId)!;
            Session.Get<Article>(article.ObjId);
            string context = $"step {step}";
            Assert.That(NamesIn(loaded.Keywords), Is.SupersetOf(NamesIn(article.Keywords)), context);
            Assert.That(NamesIn(loaded.Weights.Keys), Is.SupersetOf(NamesIn(article.Weights.Keys)), context);
            Assert.That(loaded.Decals, Is.SupersetOf(article.Decals.Distinct()), context);
            Assert.That(loaded.Keywords.All(loaded.Keywords.Contains) && loaded.Bundles.All(loaded.Bundles.Contains), context);
            Assert.That(fresh.HasChanges, Is.False, context);
        }

        static HashSet<string> NamesIn(IEnumerable<Keyword> keywords) => [.. keywords.Select(keyword => keyword.Name)];
    }

    private static Article ArticleOf(params string[] names)
    {
        var article = new Article();
        article.Keywords.UnionWith(names.Select(name => new Keyword { Name = name }));
        return article;
    }

    private void Edit(Article article, Keyword keyword, Random random)
    {
        string name = $"{random.Next(4)}";
        Action[] edits =
        [
            () => article.Keywords.Add(keyword),
            () => article.Keywords.Remove(keyword),
            () => article.Weights[keyword] = random.Next(),
            () => article.Bundles.Add(new Bundle { Keywords = { keyword } }),
            () => article.Bundles.FirstOrDefault()?.Keywords.Add(keyword),
            () => article.Decals.Add(new Decal { Size = random.Next(4) }),
            () => article.Decals.FirstOrDefault()?.Size = random.Next(4),
            () => keyword.Name = name,
            () => ChangeElsewhere<Keyword>(keyword.ObjId, other => other.Name = name),
        ];
        Session.Refresh(keyword);
        edits[random.Next(edits.Length)]();
    }
}
