using System.Linq.Expressions;
using Glo.Linq;

namespace Glo.Benchmarks.Queries;

/// <summary>Objects, their tables in SQL, and what is asked of them.</summary>
internal sealed record Dataset(string Title, ObjCreator Creator, object[] Objects, string Tables)
{
    /// <summary>An object's row in the table that is named as its class.</summary>
    public required Func<object, object[]> RowOf { get; init; }

    public required Work[] Works { get; init; }
}

/// <summary>What Glo and EF Core have in common, so that both run the same LINQ.</summary>
internal interface IQuerySource
{
    IQueryable<T> Query<T>()
        where T : class;

    /// <summary>Untracked objects, each with the one that it refers to.</summary>
    IQueryable<T> Objects<T>(Expression<Func<T, object>> reference)
        where T : class;
}

/// <summary>One piece of work for each contender. Each returns a checksum of what it has read.</summary>
internal sealed record Work(string Name, int Operations)
{
    public required Func<GloDatabase, long> OnGlo { get; init; }

    public required Func<SqlDatabase, long> OnSqlite { get; init; }

    public required Func<EfDatabase, long> OnEfCore { get; init; }

    public static Work Report(string name, Func<IQuerySource, long> linq, string sql, Func<SqlRow, long> checksum) => new(name, 1)
    {
        OnGlo = database =>
        {
            using var session = database.OpenSession();
            return linq(new GloSource(session));
        },
        OnSqlite = db => db.Sum(sql, checksum),
        OnEfCore = db => db.Run(linq),
    };

    public static long Cents(decimal amount) => (long)Math.Round(amount * 100);

    private sealed class GloSource(GloSession session) : IQuerySource
    {
        public IQueryable<T> Query<T>()
            where T : class => session.Query<T>();

        public IQueryable<T> Objects<T>(Expression<Func<T, object>> reference)
            where T : class => session.Query<T>().AsUntracked();
    }
}
