using Marten;

namespace Glo.Benchmarks;

/// <summary>Marten with lightweight sessions, prepared statements, and COPY for a bulk insert.</summary>
internal sealed class MartenContender : IRemoteContender
{
    private readonly DocumentStore _store;
    private int _lastId;

    public MartenContender(string connectionString)
    {
        _store = DocumentStore.For(options =>
        {
            options.Connection($"{connectionString};Max Auto Prepare=20;No Reset On Close=true");
            options.Schema.For<PersonRow>().UniqueIndex(row => row.Email).Index(row => row.Score);
        });
        _store.Storage.ApplyAllConfiguredChangesToDatabaseAsync().Wait();
    }

    public void InsertAll(Person[] people) => _store.BulkInsertAsync(Array.ConvertAll(people, NewRow), batchSize: 100_000).Wait();

    public long Scan()
    {
        using var session = _store.QuerySession();
        return session.Query<PersonRow>().ToListAsync().Result.Sum(row => row.Checksum);
    }

    public async Task InsertEachAsync(Person[] people)
    {
        await using var session = _store.LightweightSession();
        foreach (var person in people)
        {
            session.Insert(NewRow(person));
            await session.SaveChangesAsync();
        }
    }

    public async Task<long> GetByIdAsync(int[] places)
    {
        await using var session = _store.QuerySession();
        long sum = 0;
        foreach (int place in places)
        {
            sum += (await session.LoadAsync<PersonRow>(place + 1))!.Checksum;
        }

        return sum;
    }

    public void Dispose() => _store.Dispose();

    private PersonRow NewRow(Person person) => PersonRow.Of(person, ++_lastId);
}
