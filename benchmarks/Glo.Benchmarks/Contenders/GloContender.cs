namespace Glo.Benchmarks;

internal sealed class GloContender(GloDatabase database) : IContender, IPostgresContender
{
    private ObjId _firstId;

    public GloContender(string folder, long cacheSize)
        : this(GloDatabase.Open(folder, BenchObjCreator.Instance, new GloOptions { CacheSize = cacheSize }))
    {
    }

    public void InsertAll(Person[] people)
    {
        using var session = database.OpenSession();
        // A commit of this size goes straight to pages.
        session.StoreAll(people);
        _firstId = people[0].ObjId;
    }

    public void InsertEach(Person[] people)
    {
        using var session = database.OpenSession();
        foreach (var person in people)
        {
            session.Store(person);
        }
    }

    public long GetById(int[] places, bool isTracked) => Read(isTracked, people =>
    {
        long sum = 0;
        foreach (int place in places)
        {
            sum += people.Get(IdOf(place))!.Checksum;
        }

        return sum;
    });

    public async Task InsertEachAsync(Person[] people)
    {
        await using var session = database.OpenSession();
        foreach (var person in people)
        {
            await session.StoreAsync(person);
        }
    }

    public async Task<long> GetByIdAsync(int[] places)
    {
        await using var session = database.OpenSession();
        var (people, sum) = (session.All<Person>().AsUntracked(), 0L);
        foreach (int place in places)
        {
            sum += (await people.GetAsync(IdOf(place)))!.Checksum;
        }

        return sum;
    }

    public async Task UpdateEachAsync(Update[] updates)
    {
        await using var session = database.OpenSession();
        foreach (var update in updates)
        {
            var person = (await session.GetAsync<Person>(IdOf(update.Place)))!;
            (person.Score, person.Balance) = (update.Score, update.Balance);
            await session.StoreAsync(person);
        }
    }

    public IDisposable InsertWithoutCommit(Person[] people)
    {
        var session = database.OpenSession();
#pragma warning disable GLO026 // It ends with the session.
        _ = session.BeginTransaction();
#pragma warning restore GLO026
        session.StoreAll(people);
        return session;
    }

    public long GetByEmail(string[] emails, bool isTracked) => Read(isTracked, people =>
    {
        long sum = 0;
        foreach (string email in emails)
        {
            sum += people.ByEmail.Find(email)!.Checksum;
        }

        return sum;
    });

    public long ReadRanges(int[] leastScores, int width) =>
        Read(isTracked: false, people => leastScores.Sum(least => SumOf(people.ByScore.Between(least, least + width - 1))));

    public long Scan() => Read(isTracked: false, SumOf);

    public long Filter(double limit) => Read(isTracked: false, people => SumOf(people.Where(person => person.Balance < limit)));

    public void UpdateAll(Update[] updates)
    {
        using var session = database.OpenSession();
        var people = session.All<Person>().AsUntracked();
        session.StoreAll(Array.ConvertAll(updates, update =>
        {
            var person = people.Get(IdOf(update.Place))!;
            (person.Score, person.Balance) = (update.Score, update.Balance);
            return person;
        }));
    }

    public void DeleteAll(int[] places)
    {
        using var session = database.OpenSession();
        session.DeleteAll(places.Select(place => (object)IdOf(place)));
    }

    public void Dispose() => database.Dispose();

    private static long SumOf(Selection<Person> people)
    {
        long sum = 0;
        foreach (var person in people)
        {
            sum += person.Checksum;
        }

        return sum;
    }

    private ObjId IdOf(int place) => new(_firstId.ClassId, _firstId.Counter + place);

    private long Read(bool isTracked, Func<AllSet<Person>, long> read)
    {
        using var session = database.OpenSession();
        return read(isTracked ? session.All<Person>() : session.All<Person>().AsUntracked());
    }
}
