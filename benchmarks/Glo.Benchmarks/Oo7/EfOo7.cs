using Microsoft.EntityFrameworkCore;

namespace Glo.Benchmarks;

/// <summary>
/// OO7 on EF Core and SQLite. A traversal loads each table that it needs with one query, which beats Include and lazy loading.
/// Either the change tracker joins the objects, or the queries are untracked and the program does.
/// </summary>
internal sealed class EfOo7 : IOo7
{
    private static readonly Func<Context, int, Part> ById =
        EF.CompileQuery((Context db, int id) => db.Set<Part>().AsNoTracking().First(part => part.Id == id));

    private readonly Context _db;
    private readonly bool _joinsByHand;
    private Assembly? _top;
    private Dictionary<int, Part>? _parts;

    public EfOo7(string folder, bool joinsByHand)
    {
        _db = new Context(EfContender.SqliteOptions(folder).EnableThreadSafetyChecks(false).Options);
        _db.ChangeTracker.AutoDetectChangesEnabled = false;
        _db.Database.OpenConnection();
        _db.Database.ExecuteSqlRaw(SqliteConnection.Settings(Contender.LargeCache, isAlone: true));
        _joinsByHand = joinsByHand;
    }

    public void Build(Design design)
    {
        _db.Database.EnsureCreated();
        using var transaction = _db.Database.BeginTransaction();
        foreach (var (number, plans) in design.Parts.Index())
        {
            _db.AddRange(plans.Select(plan => new Part { Id = plan.Number, X = plan.X, Y = plan.Y, Built = plan.Built }));
            _db.AddRange(plans.SelectMany(plan => plan.Connections.Select(each =>
                new Link { FromId = plan.Number, ToId = plans[each.To].Number, Length = each.Length })));
            _db.AddRange(
                new Composite { Id = number + 1, RootId = plans[0].Number }, new Document { Text = Design.Document(number) });
            _db.SaveChanges();
            _db.ChangeTracker.Clear();
        }

        var uses = new Queue<int[]>(design.Uses);
        _db.Add(AssemblyAt(1));
        _db.SaveChanges();
        transaction.Commit();

        Assembly AssemblyAt(int level) => level < Design.Levels
            ? new() { Children = [.. Enumerable.Range(0, Design.FanOut).Select(_ => AssemblyAt(level + 1))] }
            : new() { Uses = [.. uses.Dequeue().Select(number => new Use { CompositeId = number + 1 })] };
    }

    public long Traverse(bool swaps)
    {
        _parts ??= LoadParts();
        HashSet<Part> seen = [], changed = [];
        long visited = SumOver(_top ??= LoadAssemblies(Query<Composite>()), composite =>
        {
            seen.Clear();
            Walk(_parts[composite.RootId]);
            return seen.Count;
        });
        Save(changed);
        return visited;

        void Walk(Part part)
        {
            if (seen.Add(part))
            {
                if (swaps)
                {
                    (part.X, part.Y) = (part.Y, part.X);
                    changed.Add(part);
                }

                foreach (var link in part.Links)
                {
                    Walk(link.To);
                }
            }
        }
    }

    public long VisitRoots() =>
        SumOver(
            _top ??= LoadAssemblies(Query<Composite>().Include(each => each.Root)), composite => composite.Root.Id > 0 ? 1 : 0);

    public long Find(int[] numbers) => numbers.Sum(number => ById(_db, number).X);

    public long Scan() => _db.Set<Part>().AsNoTracking().AsEnumerable().Sum(part => (long)part.X);

    public void Dispose() => _db.Dispose();

    private static long SumOver(Assembly assembly, Func<Composite, long> visit) =>
        assembly.Children.Sum(child => SumOver(child, visit)) + assembly.Uses.Sum(use => visit(use.Composite));

    private IQueryable<T> Query<T>()
        where T : class => _joinsByHand ? _db.Set<T>().AsNoTracking() : _db.Set<T>();

    private Assembly LoadAssemblies(IQueryable<Composite> query)
    {
        var (composites, assemblies) = (query.ToDictionary(each => each.Id), Query<Assembly>().ToDictionary(each => each.Id));
        var uses = Query<Use>().ToList();
        if (_joinsByHand)
        {
            assemblies.Values.Where(each => each.ParentId is not null).ToList()
                .ForEach(each => assemblies[each.ParentId!.Value].Children.Add(each));
            uses.ForEach(use => use.Composite = composites[use.CompositeId]);
            uses.ForEach(use => assemblies[use.AssemblyId].Uses.Add(use));
        }

        return assemblies.Values.Single(each => each.ParentId is null);
    }

    private Dictionary<int, Part> LoadParts()
    {
        var parts = Query<Part>().ToDictionary(part => part.Id);
        foreach (var link in Query<Link>())
        {
            if (_joinsByHand)
            {
                link.To = parts[link.ToId];
                parts[link.FromId].Links.Add(link);
            }
        }

        return parts;
    }

    private void Save(HashSet<Part> changed)
    {
        foreach (var part in changed)
        {
            var entry = _db.Entry(part);
            entry.State = EntityState.Unchanged;
            entry.Property(nameof(Part.X)).IsModified = entry.Property(nameof(Part.Y)).IsModified = true;
        }

        _ = changed.Count > 0 ? _db.SaveChanges() : 0;
    }

    private sealed class Assembly
    {
        public int Id { get; set; }

        public int? ParentId { get; set; }

        public List<Assembly> Children { get; set; } = [];

        public List<Use> Uses { get; set; } = [];
    }

    private sealed class Use
    {
        public int Id { get; set; }

        public int AssemblyId { get; set; }

        public int CompositeId { get; set; }

        public Composite Composite { get; set; } = null!;
    }

    private sealed class Composite
    {
        public int Id { get; set; }

        public int RootId { get; set; }

        public Part Root { get; set; } = null!;
    }

    private sealed class Document
    {
        public int Id { get; set; }

        public required string Text { get; set; }
    }

    private sealed class Part
    {
        public int Id { get; set; }

        public string Kind { get; set; } = Design.Kind;

        public int X { get; set; }

        public int Y { get; set; }

        public int Built { get; set; }

        public List<Link> Links { get; } = [];
    }

    private sealed class Link
    {
        public int Id { get; set; }

        public int FromId { get; set; }

        public int ToId { get; set; }

        public Part To { get; set; } = null!;

        public string Kind { get; set; } = Design.Kind;

        public int Length { get; set; }
    }

    private sealed class Context(DbContextOptions options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.Entity<Assembly>().HasMany(each => each.Children).WithOne().HasForeignKey(each => each.ParentId);
            modelBuilder.Entity<Part>().HasMany(part => part.Links).WithOne().HasForeignKey(link => link.FromId);
            modelBuilder.Entity<Link>().HasOne(link => link.To).WithMany();
            modelBuilder.Entity<Document>();
        }
    }
}
