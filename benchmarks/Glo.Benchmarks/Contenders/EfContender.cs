using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace Glo.Benchmarks;

/// <summary>EF Core with compiled queries, keys from the program, no change detection and a connection that stays open.</summary>
internal sealed class EfContender : IContender, IPostgresContender
{
    private readonly Func<People, int, PersonRow> _byId =
        EF.CompileQuery((People db, int id) => db.Rows.AsNoTracking().First(row => row.Id == id));

    private readonly Func<People, int, Task<PersonRow>> _byIdAsync =
        EF.CompileAsyncQuery((People db, int id) => db.Rows.AsNoTracking().First(row => row.Id == id));

    private readonly Func<People, int, PersonRow> _trackedById =
        EF.CompileQuery((People db, int id) => db.Rows.First(row => row.Id == id));

    private readonly Func<People, int, Task<PersonRow>> _trackedByIdAsync =
        EF.CompileAsyncQuery((People db, int id) => db.Rows.First(row => row.Id == id));

    private readonly Func<People, string, PersonRow> _byEmail =
        EF.CompileQuery((People db, string email) => db.Rows.AsNoTracking().First(row => row.Email == email));

    private readonly Func<People, string, PersonRow> _trackedByEmail =
        EF.CompileQuery((People db, string email) => db.Rows.First(row => row.Email == email));

    private readonly Func<People, int, int, IEnumerable<PersonRow>> _inRange = EF.CompileQuery((People db, int least, int most) =>
        db.Rows.AsNoTracking().Where(row => row.Score >= least && row.Score <= most).OrderBy(row => row.Score).AsQueryable());

    private readonly People _db;
    private int _lastId;

    private EfContender(DbContextOptionsBuilder options, string setUp)
    {
        _db = new People(options.EnableThreadSafetyChecks(false).Options);
        _db.ChangeTracker.AutoDetectChangesEnabled = false;
        _db.Database.OpenConnection();
        _db.Database.ExecuteSqlRaw(setUp);
        _db.Database.ExecuteSqlRaw(_db.Database.GenerateCreateScript());
    }

    public static EfContender OnSqlite(string folder, long cacheSize) =>
        new(SqliteOptions(folder), SqliteConnection.Settings(cacheSize, isAlone: true));

    public static EfContender OnPostgres(string connectionString) =>
        new(new DbContextOptionsBuilder().UseNpgsql($"{connectionString};Max Auto Prepare=20"), "SELECT 1");

    public static DbContextOptionsBuilder SqliteOptions(string folder) => new DbContextOptionsBuilder().UseSqlite(
        new SqliteConnectionStringBuilder { DataSource = Path.Combine(folder, "ef.db"), Pooling = false }.ConnectionString);

    public void InsertAll(Person[] people) => InBulk(people, part => _db.AddRange(part.Select(NewRow)));

    public void InsertEach(Person[] people) => Array.ForEach(people, person => Save(() => _db.Add(NewRow(person))));

    public long GetById(int[] places, bool isTracked) =>
        Read(() => places.Sum(place => (isTracked ? _trackedById : _byId)(_db, place + 1).Checksum));

    public async Task InsertEachAsync(Person[] people)
    {
        foreach (var person in people)
        {
            _db.Add(NewRow(person));
            await _db.SaveChangesAsync();
            _db.ChangeTracker.Clear();
        }
    }

    public async Task<long> GetByIdAsync(int[] places)
    {
        long sum = 0;
        foreach (int place in places)
        {
            sum += (await _byIdAsync(_db, place + 1)).Checksum;
        }

        return sum;
    }

    public async Task UpdateEachAsync(Update[] updates)
    {
        foreach (var update in updates)
        {
            var row = await _trackedByIdAsync(_db, update.Place + 1);
            (row.Score, row.Balance) = (update.Score, update.Balance);
            _db.Entry(row).DetectChanges();
            await _db.SaveChangesAsync();
            _db.ChangeTracker.Clear();
        }
    }

    public IDisposable InsertWithoutCommit(Person[] people)
    {
        var other = new People(new DbContextOptionsBuilder().UseNpgsql(_db.Database.GetConnectionString()).Options);
        other.Database.BeginTransaction();
        other.AddRange(people.Select(NewRow));
        other.SaveChanges();
        other.ChangeTracker.Clear();
        return other;
    }

    public long GetByEmail(string[] emails, bool isTracked) =>
        Read(() => emails.Sum(email => (isTracked ? _trackedByEmail : _byEmail)(_db, email).Checksum));

    public long ReadRanges(int[] leastScores, int width) =>
        Read(() => leastScores.Sum(least => SumOf(_inRange(_db, least, least + width - 1))));

    public long Scan() => SumOf(_db.Rows.AsNoTracking());

    public long Filter(double limit) => SumOf(_db.Rows.AsNoTracking().Where(row => row.Balance < limit));

    /// <summary>Attaches stubs, so that nothing has to be read.</summary>
    public void UpdateAll(Update[] updates) => InBulk(updates, part => Array.ForEach(part, update =>
    {
        var entry = _db.Attach(new PersonRow { Id = update.Place + 1, Score = update.Score, Balance = update.Balance });
        entry.Property(nameof(PersonRow.Score)).IsModified = entry.Property(nameof(PersonRow.Balance)).IsModified = true;
    }));

    public void DeleteAll(int[] places) => InBulk([places], _ =>
    {
        int[] ids = Array.ConvertAll(places, place => place + 1);
        _db.Rows.Where(row => EF.Parameter(ids).Contains(row.Id)).ExecuteDelete();
    });

    public void Dispose() => _db.Dispose();

    private static long SumOf(IEnumerable<PersonRow> rows) => rows.Sum(row => row.Checksum);

    private PersonRow NewRow(Person person) => PersonRow.Of(person, ++_lastId);

    private long Read(Func<long> read)
    {
        using var transaction = _db.Database.IsSqlite() ? _db.Database.BeginTransaction() : null;
        long sum = read();
        _db.ChangeTracker.Clear();
        return sum;
    }

    private void Save(Action change)
    {
        change();
        _db.SaveChanges();
        _db.ChangeTracker.Clear();
    }

    /// <summary>Saves in parts, because a small change tracker is faster.</summary>
    private void InBulk<T>(T[] items, Action<T[]> change)
    {
        using (var transaction = _db.Database.BeginTransaction())
        {
            foreach (var part in items.Chunk(1000))
            {
                Save(() => change(part));
            }

            transaction.Commit();
        }

        _ = _db.Database.IsSqlite() ? _db.Database.ExecuteSqlRaw("PRAGMA wal_checkpoint") : 0;
    }

    internal sealed class People(DbContextOptions options) : DbContext(options)
    {
        public DbSet<PersonRow> Rows => Set<PersonRow>();

        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            var rows = modelBuilder.Entity<PersonRow>();
            rows.Property(row => row.Id).ValueGeneratedNever();
            rows.HasIndex(row => row.Email).IsUnique();
            rows.HasIndex(row => row.Score);
        }
    }
}
