using CommunityToolkit.Mvvm.ComponentModel;

namespace Glo.Tests.Queries;

#pragma warning disable GLO019 // Overridden properties are what is tested.

/// <summary>Lambdas on the objects of a hierarchy themselves. The differential test covers those behind references.</summary>
internal sealed class HierarchyTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void ACastLeavesOutTheOtherClassesAndStillUsesTheIndex()
    {
        Session.StoreAll([new Dog { Age = 3 }, new Cat { Age = 3 }, new Puppy { Age = 3 }, new Dog { Age = 4 }]);
        var animals = Session.All<Animal>();

        Assert.That((animals.Count(a => ((Dog)a).Age == 3), animals.Count(a => (a as Cat)!.Age != 3)), Is.EqualTo((2, 3)));
        Assert.That(animals.Sum(a => (a as Dog)!.Age), Is.EqualTo(10));
        Assert.That(animals.Where(a => ((Dog)a).Age == 3).Explain(), Does.StartWith("Index Animal.Age"));
    }

    [Test]
    public async Task AnOverriddenPropertyGivesWhatItsGetterGives()
    {
        var rides = Cast.StoreIn(Session).Rides;
        var vehicles = Session.All<Vehicle>();

        Assert.That(await vehicles.Where(v => v.Speed >= 2).ToListAsync(), Is.EqualTo(rides.Where(v => v.Speed >= 2)));
        Assert.That(vehicles.OrderBy(v => v.Wheels).ThenBy(v => v.Speed), Is.EqualTo(rides.OrderBy(v => (v.Wheels, v.Speed))));
        Assert.That(await vehicles.SumAsync(v => v.Speed), Is.EqualTo(rides.Sum(v => v.Speed)));
        Assert.That(vehicles.OrderBy(v => v), Is.EqualTo(rides.Order()));
        Assert.That(vehicles.Where(v => v.Speed > 0).Explain(), Does.Contain("3 computed in memory"));
    }

    [Test]
    public void ASelectionAndACursorComputeAnewEachTime()
    {
        var fast = Session.All<Vehicle>().Where(v => v.Speed > 5);
        var cursor = fast.OpenCursor();
        Assert.That(fast.Any(), Is.False);

        var racer = Stored(new Racer { Speed = 3 });
        Assert.That((fast.Single(), cursor.MoveNext()), Is.EqualTo((racer, true)));
    }

    [Test]
    public void AGetterRunsOnTheStateThatTheQueryReads([Values("count", "list", "loop", "cursor")] string ending)
    {
        using var other = Database.OpenSession();

        // It is evaluated at each translation, and so also after the getters' objects have been loaded.
        Func<int> speedOfEveryRacer = () =>
        {
            other.Store(new Racer { Speed = 1 });
            return 2;
        };
        var none = Session.All<Vehicle>().Where(v => v.Speed != speedOfEveryRacer());

        bool hasFound = ending switch
        {
            "count" => none.Any(),
            "list" => none.ToList().Count > 0,
            "loop" => none.AsEnumerable().Any(),
            _ => none.OpenCursor().MoveNext(),
        };
        Assert.That(hasFound, Is.False);
    }

    [Test]
    public void AnAggregateOfAGetterAndItsFilterReadOneState()
    {
        using var other = Database.OpenSession();
        var racer = new Racer { Speed = 1, Wheels = 1 };
        other.Store(racer);
        Func<int> latestWheels = () =>
        {
            racer.Wheels++;
            racer.Speed = racer.Wheels;
            other.Store(racer);
            return racer.Wheels;
        };

        int sum = Session.All<Vehicle>().Where(v => v.Wheels == latestWheels()).Sum(v => v.Speed);

        Assert.That(sum, Is.Zero.Or.EqualTo(2 * racer.Wheels));
    }

    [Test]
    public void AMemberThatIsOnlyHiddenOrPassedOnKeepsItsIndex()
    {
        Cast.StoreIn(Session);

        Assert.That(Session.All<Vehicle>().Where(v => v.Wheels == 1).Explain(), Does.StartWith("Index Vehicle.Wheels"));
        Assert.That(Session.All<Truck>().Where(t => t.Speed == 3).Explain(), Does.Not.Contain("computed"));
        Assert.That(Session.All<Truck>().Count(t => t.Wheels == 3), Is.EqualTo(1));
    }

    [Test]
    public void AWatchSaysThatItCannotRunAGetter() => Assert.That(
        () => Session.All<Vehicle>().Where(v => v.Speed > 5).Watch(_ => { }),
        Throws.TypeOf<QueryException>().With.Message.Contains("overridden"));

    [Test]
    public void APropertyThatTheMvvmToolkitMakesOfAFieldCanBeQueried()
    {
        Session.StoreAll([new Chore { Title = "sweep", Minutes = 5 }, new Chore { Title = "cook", Minutes = 40, IsDone = true }]);
        var chores = Session.All<Chore>();

        Assert.That(chores.Where(c => c.Minutes > 3 && !c.IsDone).OrderBy(c => c.Title).Single().Title, Is.EqualTo("sweep"));
    }
}

[Persistent]
internal sealed partial class Chore : ObservableObject
{
    [ObservableProperty] private string _title = "";

    [ObservableProperty] private int _minutes;

    [ObservableProperty] public partial bool IsDone { get; set; }
}
