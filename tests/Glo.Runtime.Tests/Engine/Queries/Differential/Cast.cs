namespace Glo.Tests.Queries;

/// <summary>The objects that random items refer to.</summary>
internal sealed record Cast(List<Animal> Pets, List<Vehicle> Rides)
{
    public static Cast StoreIn(GloSession session)
    {
        List<Animal> pets = [new Dog { Age = 1 }, new Puppy { Age = -2 }, new Cat { Lives = 3, Age = 3 }, new Cat { Age = 1 }];
        (pets[0].Friend, pets[2].Friend) = (pets[2], pets[1]);
        List<Vehicle> rides =
        [
            new Vehicle { Speed = 1, Wheels = 2, Plates = ["a"] }, new Car { Speed = -1 }, new Car { Speed = 2, Wheels = 1 },
            new Racer { Speed = 1, Wheels = -1 }, new Truck { Speed = 3 }, new Truck { Speed = -2 },
        ];
        (rides[4].Wheels, rides[5].Wheels) = (1, -2);
        (rides[0].Trailer, rides[2].Trailer, rides[4].Trailer) = (rides[3], rides[5], rides[1]);
        session.StoreAll([.. pets, .. rides]);

        // Only loading runs OnLoaded, on which a racer's speed depends.
        rides[3].Wheels++;
        session.Refresh(rides[3]);
        return new Cast(pets, rides);
    }
}
