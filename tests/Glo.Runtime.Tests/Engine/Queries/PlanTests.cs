using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using Glo.Linq;

namespace Glo.Tests.Queries;

internal sealed class PlanTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    private int Translations => Session.All<Seller>().Source.Session.Database.Translations.Translations;

    [Test]
    public void IndexesServeReferencesAlternativesYearsAndCase()
    {
        var sellers = ReportComparison<IndexedSale>.StoreSellers(Session);
        Session.StoreAll(Enumerable.Range(0, 200).Select(i => new IndexedSale
        {
            Serial = i,
            Number = i,
            Name = $"n{i}",
            Code = $"C{i}",
            When = new DateTime(1900 + i, 1, 1),
            Seller = sellers[i % 8],
        }));

        Starts(x => x.Seller.Name == "s3", "Index IndexedSale.Seller for Seller in (Index Seller.Name for Name = 's3')");
        Starts(x => x.Seller.Region == "", "Index IndexedSale.Seller for Seller in (Scan Seller; Filter Region = '')");
        Starts(x => x.Seller.Boss!.Name == "s2", "Index IndexedSale.Seller for Seller in (Index Seller.Boss for Boss in (Index");
        Starts(x => x.Witnesses.Any(seller => seller.Name == "s3"), "Index IndexedSale.Witnesses");
        Starts(x => x.Number == 3 || x.Name == "n7", "Index IndexedSale.Number for Number = 3 or Index IndexedSale.Name");
        Starts(x => x.Number < 3 || x.Number > 197, "Index IndexedSale.Number for Number < 3 or Number > 197\n");
        Starts(x => x.When.Year == 1950, "Index IndexedSale.When for Year(When) = 1950");
#pragma warning disable CA1304, CA1311, CA1862 // As users write it.
        Starts(x => x.Code.ToLower() == "c5", "Index IndexedSale.Code");
#pragma warning restore CA1304, CA1311, CA1862
        Starts(x => x.Number == 3 || x.Ratio > 1, "Scan IndexedSale");
        Assert.That(
            Session.Query<IndexedSale>().Where(x => x.Seller.Name == "s3").OrderByDescending(x => x.When).Take(5).Explain(),
            Does.Match(@"^Index IndexedSale.SellerWhen for .* backwards\nTake 5$"));

        void Starts(Expression<Func<IndexedSale, bool>> test, string plan) =>
            Assert.That(Session.All<IndexedSale>().Where(test).Explain(), Does.StartWith(plan));
    }

    [Test]
    public void AWhereAfterSeveralFromsBecomesJoins()
    {
        var sellers = ReportComparison<IndexedSale>.StoreSellers(Session);
        var query = Pairs(Session.Query<Seller>());

        Assert.That(query, Is.EqualTo(Pairs(sellers.AsQueryable())).And.Not.Empty);
        Assert.That(query.Explain(), Does.StartWith("Index Seller.Rank").And.Contains("Join on").And.Not.Contains("Join all"));

        static IQueryable<string> Pairs(IQueryable<Seller> all) =>
            from boss in all
            from clerk in all
            from peer in all
            where clerk.Boss == boss && peer.Region == clerk.Region && boss.Rank == -1
            where peer.Rank != 0 && 4 / peer.Rank != 2
            select boss.Name + clerk.Name + peer.Name;
    }

    [Test]
    public void ReferrersAreCountedAsTheTransactionLeavesThem()
    {
        var sellers = ReportComparison<IndexedSale>.StoreSellers(Session);
        var all = Session.Query<Seller>();
        var actual = all.Select(seller => new
        {
            Staff = all.Count(other => other.Boss == seller),
            Leads = all.Any(other => other.Boss == seller),
        });
        var peers = all.Select(seller => all.Count(other => other.Boss == seller.Boss));
        var expected = sellers.Select(seller => new
        {
            Staff = sellers.Count(other => other.Boss == seller),
            Leads = sellers.Exists(other => other.Boss == seller),
        });

        Assert.That(actual, Is.EqualTo(expected));
        using var transaction = Session.BeginTransaction();
        sellers[5].Boss = sellers[7];
        Session.SaveChanges();
        Assert.That(actual, Is.EqualTo(expected));
        Assert.That(peers, Is.EqualTo(sellers.Select(seller => sellers.Count(other => other.Boss == seller.Boss))));
    }

    [Test]
    public void AShapeIsTranslatedOnceAndThenOnlyTakesValues()
    {
        ReportComparison<PlainSale>.StoreSellers(Session);
        int before = Translations;

        var answers = Enumerable.Range(0, 6).Select(i => Ask(i, i % 2 == 0 ? null : "north")).ToList();

        // The selection's lambda has a form with the region and one without. The query has one.
        Assert.That(answers, Is.EqualTo((string[])["6 s0:0", "1 s1:1", "2 s2:2", "0 s3:3", "0 s4:4", "0 s5:5"]));
        Assert.That(Translations - before, Is.EqualTo(3));

        string Ask(int rank, string? region) =>
            Session.All<Seller>().Count(seller => seller.Rank >= rank && (region == null || seller.Region == region.Trim())) + " "
            + Session.Query<Seller>().Skip(rank).Select(seller => $"{seller.Name}:{rank:D}").First();
    }

    [Test]
    public void LambdasThatDifferInAnyPartDoNotShareATranslation()
    {
        ReportComparison<PlainSale>.StoreSellers(Session);
        var (sellers, one) = (Session.Query<Seller>(), Expression.Constant(1));
        var seller = Expression.Parameter(typeof(Seller));

        Assert.That((Between(one, one), Between(one, Expression.Constant(3))), Is.EqualTo((2, 4)));
        Assert.That((sellers.Count(a => sellers.Any(b => a.Rank > b.Rank)), sellers.Count(a =>
            sellers.Any(b => b.Rank > a.Rank))), Is.EqualTo((6, 7)));
        Assert.That((sellers.Max(each => each.Rank), sellers.Min(each => each.Rank)), Is.EqualTo((3, -1)));

        int Between(Expression min, Expression max) => sellers.Count(Expression.Lambda<Func<Seller, bool>>(
            Expression.AndAlso(
                Expression.GreaterThanOrEqual(Expression.Property(seller, "Rank"), min),
                Expression.LessThanOrEqual(Expression.Property(seller, "Rank"), max)),
            seller));
    }

    [Test]
    public void AGetterThatOnlyALaterValueCallsForIsStillRun()
    {
        var racer = Cast.StoreIn(Session).Rides.OfType<Racer>().Single();
        bool isOn = false;
        int speed = racer.Speed;
#pragma warning disable GLO019
        var found = Session.All<Racer>().Where(each => isOn && each.Speed == speed);
#pragma warning restore GLO019

        isOn = true;

        Assert.That(found.Count(), Is.EqualTo(1));
    }

    [Test]
    public void TheCacheKeepsNoCapturedObjectAlive()
    {
        var captured = Ask();
        CollectGarbage();

        Assert.That(captured.IsAlive, Is.False);

        [MethodImpl(MethodImplOptions.NoInlining)]
        WeakReference Ask()
        {
            List<int> ranks = [1];
            _ = Session.Query<Seller>().Where(seller => ranks.Contains(seller.Rank) && seller.Name.Contains(ranks.Count + ""))
                .Select(seller => new { seller.Name, Index = ranks.IndexOf(seller.Rank) }).ToList();
            return new WeakReference(ranks);
        }
    }
}
