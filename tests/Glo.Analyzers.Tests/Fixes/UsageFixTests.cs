using Glo.Analyzers.Tests.Support;
using Glo.CodeFixes.Usage;
using Microsoft.CodeAnalysis.CodeFixes;

namespace Glo.Analyzers.Tests.Fixes;

[Parallelizable(ParallelScope.All)]
internal sealed class UsageFixTests
{
    [Test]
    public Task AsEnumerableIsCalledBeforeTheOperator() => Fix<AsEnumerableFix>(
        """
        items.{|GLO038:Average|}(item => item.Year);
        items?.Take(3).{|GLO021:TakeLast|}(2);
        Enumerable.{|GLO021:Count|}(items);
        """,
        """
        items.AsEnumerable().Average(item => item.Year);
        items?.Take(3).AsEnumerable().TakeLast(2);
        Enumerable.Count(Enumerable.AsEnumerable(items));
        """).RunAsync();

    [Test]
    public Task NearestNameIsPutIntoALiteralOnly() => Fix<NameFix>(
        """
        items.Where("{|GLO023:Yaer|} > 1 and {|GLO023:Nott|} or this is {|GLO023:Iten|}");
        const string Query = "Yaer > 1"; items.Where({|GLO023:Query|});
        """,
        """
        items.Where("Year > 1 and @Not or this is Item");
        const string Query = "Yaer > 1"; items.Where({|GLO023:Query|});
        """).RunAsync();

    [Test]
    public Task CollectionGoesToTheMethodForSeveralObjects() => Fix<NameFix>(
        """
        session.Store({|GLO028:items.ToList()|});
        await session.DeleteAsync({|GLO028:items|});
        var isGone = session.Delete({|GLO028:items|});
        """,
        """
        session.StoreAll(items.ToList());
        await session.DeleteAllAsync(items);
        var isGone = session.Delete({|GLO028:items|});
        """).RunAsync();

    [Test]
    public Task TransactionGetsAUsingUnlessItsVariableIsReassigned() => Fix<UsingFix>(
        """
        var tx = {|GLO026:session.BeginTransaction()|};
        tx.Commit();
        {|GLO026:session.BeginTransaction()|};
        var reused = {|GLO026:session.BeginTransaction()|};
        reused = null;
        """,
        """
        using var tx = session.BeginTransaction();
        tx.Commit();
        using var transaction = {|GLO025:session.BeginTransaction()|};
        var reused = {|GLO026:session.BeginTransaction()|};
        reused = null;
        """).RunAsync();

    [Test]
    public Task LocksGetVariablesOfTheirOwn() => Fix<UsingFix>(
        """
        {|GLO027:session.Lock(items.First(), LockMode.Exclusive)|};
        _ = await {|GLO027:session.TryLockAsync(items.Last(), LockMode.Exclusive)|};
        if ({|GLO027:session.TryLock(items.Last(), LockMode.Exclusive)|} != null) { }
        """,
        """
        using var held = session.Lock(items.First(), LockMode.Exclusive);
        using var held2 = await session.TryLockAsync(items.Last(), LockMode.Exclusive);
        if ({|GLO027:session.TryLock(items.Last(), LockMode.Exclusive)|} != null) { }
        """).RunAsync();

    [Test]
    public Task CommitEndsTheScope() => Fix<CommitFix>(
        """
        using ({|GLO025:session.BeginTransaction()|}) { session.Store(new Item()); }
        await using (var tx = {|GLO025:session.BeginTransaction()|})
        {
            session.Store(new Item()); // Stays here.
        }
        using var last = {|GLO025:session.BeginTransaction()|};
        return;
        """,
        """
        using (var transaction = session.BeginTransaction()) { session.Store(new Item()); transaction.Commit(); }
        await using (var tx = session.BeginTransaction())
        {
            session.Store(new Item()); // Stays here.
            await tx.CommitAsync();
        }
        using var last = session.BeginTransaction();
        last.Commit();
        return;
        """).RunAsync();

    [Test]
    public Task InnerTransactionEndsFirst()
    {
        const string Before = """
            using var outer = {|GLO025:session.BeginTransaction()|};
            using var inner = {|GLO025:session.BeginTransaction()|};
            """;
        const string After = """
            using var outer = session.BeginTransaction();
            using var inner = session.BeginTransaction();
            inner.Rollback();
            outer.Rollback();
            """;
        var test = Fix<CommitFix>(Before, After);
        test.CodeActionIndex = 1;
        return test.RunAsync();
    }

    [Test]
    public Task NoCommitIsPutBeforeAReturnThatDoesWork()
    {
        const string Code = """
            int Remove() { using var tx = {|GLO025:session.BeginTransaction()|}; return session.Delete(items.First()) ? 1 : 0; }
            """;
        return Fix<CommitFix>(Code, Code).RunAsync();
    }

    private static FixTest<TFix> Fix<TFix>(string before, string after)
        where TFix : CodeFixProvider, new() => new(InMethod(before), InMethod(after));

    private static string InMethod(string body) =>
        $"class Code {{ async Task Run(GloSession session, AllSet<Item> items) {{\n{body}\n}} }}";
}
