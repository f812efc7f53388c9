using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using People = Glo.Benchmarks.EfContender.People;

namespace Glo.Benchmarks;

/// <summary>Many clients of one database, which starts with a person for each. All may call at once.</summary>
internal interface ICrowd : IPeople
{
    Task<long> GetAsync(int client, int place);

    Task InsertAsync(int client, Person person);
}

/// <summary>Each client has a session, which holds a lock and a watch on its person.</summary>
internal sealed class GloCrowd(GloDatabase database) : ICrowd
{
    private readonly List<(GloSession Session, ObjId Own)> _clients = [];
    private readonly List<IDisposable> _claims = [];

    public void InsertAll(Person[] people)
    {
        foreach (var person in people)
        {
            var session = database.OpenSession();
            session.Store(person);
            _claims.AddRange([session.Lock(person, LockMode.ReadVsDelete), session.Watch(person, _ => { })]);
            _clients.Add((session, person.ObjId));
        }
    }

    public async Task<long> GetAsync(int client, int place) =>
        (await _clients[client].Session.All<Person>().AsUntracked().GetAsync(_clients[place].Own))!.Checksum;

    public Task InsertAsync(int client, Person person) => _clients[client].Session.StoreAsync(person).AsTask();

    public long Scan() => _clients[0].Session.All<Person>().AsUntracked().AsEnumerable().Sum(person => person.Checksum);

    public void Dispose()
    {
        _claims.ForEach(claim => claim.Dispose());
        database.Dispose();
    }
}

/// <summary>Each call takes a context and a connection from a pool.</summary>
internal sealed class EfCrowd(string connectionString) : ICrowd
{
    private readonly Func<People, int, Task<PersonRow>> _byId =
        EF.CompileAsyncQuery((People db, int id) => db.Rows.AsNoTracking().First(row => row.Id == id));

    private readonly PooledDbContextFactory<People> _contexts = new(new DbContextOptionsBuilder<People>()
        .UseNpgsql($"{connectionString};Max Auto Prepare=20;No Reset On Close=true;Maximum Pool Size=32")
        .EnableThreadSafetyChecks(false).Options);

    private int _lastId;

    public void InsertAll(Person[] people)
    {
        using var db = _contexts.CreateDbContext();
        db.Database.EnsureCreated();
        db.AddRange(people.Select(person => PersonRow.Of(person, ++_lastId)));
        db.SaveChanges();
    }

    public async Task<long> GetAsync(int client, int place)
    {
        await using var db = _contexts.CreateDbContext();
        return (await _byId(db, place + 1)).Checksum;
    }

    public async Task InsertAsync(int client, Person person)
    {
        await using var db = _contexts.CreateDbContext();
        db.Add(PersonRow.Of(person, Interlocked.Increment(ref _lastId)));
        await db.SaveChangesAsync();
    }

    public long Scan()
    {
        using var db = _contexts.CreateDbContext();
        return db.Rows.AsNoTracking().AsEnumerable().Sum(row => row.Checksum);
    }

    public void Dispose()
    {
    }
}
