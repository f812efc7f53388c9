using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Glo.Benchmarks.Queries;

/// <summary>EF Core on a copy of SQLite's file, with pooled contexts on a connection that stays open.</summary>
internal sealed class EfDatabase : IDisposable
{
    private readonly Microsoft.Data.Sqlite.SqliteConnection _connection;
    private readonly PooledDbContextFactory<Context> _contexts;

    public EfDatabase(string file)
    {
        _connection = new($"Data Source={file};Pooling=False");
        _connection.Open();
        _contexts = new(new DbContextOptionsBuilder<Context>().UseSqlite(_connection).EnableThreadSafetyChecks(false).Options);
        using var context = Rent();
        context.Database.ExecuteSqlRaw(SqliteConnection.Settings(Contender.LargeCache, isAlone: true));
    }

    public DbContext Rent() => _contexts.CreateDbContext();

    public long Run(Func<IQuerySource, long> linq)
    {
        using var context = _contexts.CreateDbContext();
        return linq(context);
    }

    public void Dispose() => _connection.Dispose();

    private sealed class Context(DbContextOptions<Context> options) : DbContext(options), IQuerySource
    {
        public IQueryable<T> Query<T>()
            where T : class => Set<T>();

        public IQueryable<T> Objects<T>(Expression<Func<T, object>> reference)
            where T : class => Set<T>().AsNoTracking().Include(reference);

        protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
            configurationBuilder.Properties<decimal>().HaveConversion<double>();

        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.Entity<Order>().Property(order => order.Placed).HasConversion(time => time.Ticks, ticks => new(ticks));
            modelBuilder.Entity<InvoiceLine>();
        }
    }
}
